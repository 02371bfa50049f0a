import type { IndexPacker } from "../../codec/format.js";
import { contextFor } from "../../codec/options.js";
import { findFormat } from "../../machines/find.js";

/** A format of square tiles, and what the search needs to know about it. */
export class TileLayout {
  readonly depth: number;
  /** The pixels along a tile's side. */
  readonly side: number;
  readonly tileBytes: number;
  /** The distance in bytes from the start of a tile's first row to that of its second. */
  readonly rowStep: number;
  readonly #packer: IndexPacker;
  // Kept from call to call, since the codec builds a new loop for each new buffer.
  #packed = new Uint8Array();
  #pixels = new Uint8Array();

  constructor(readonly name: string) {
    const format = findFormat(name);
    const packer = format.packer(contextFor({ format }, 0));
    if (packer.takes !== "indices") throw new Error(`${name} has no tiles`);
    this.#packer = packer;
    [this.depth] = format.depths;
    this.side = packer.tile.width;
    this.tileBytes = packer.tileBits / 8;
    const secondRow = new Uint8Array(this.side ** 2).fill(1, this.side, 2 * this.side);
    const tile = new Uint8Array(this.tileBytes);
    packer.pack(secondRow, tile);
    this.rowStep = tile.findIndex((byte) => byte !== 0);
  }

  /** The pixels of the whole tiles in `bytes`. The next call overwrites them. */
  unpack(bytes: Uint8Array): Uint8Array {
    const tiles = Math.floor(bytes.length / this.tileBytes);
    const [length, count] = [tiles * this.tileBytes, tiles * this.side ** 2];
    if (length > this.#packed.length) {
      this.#packed = new Uint8Array(2 * length);
      this.#pixels = new Uint8Array(2 * count);
    }
    this.#packed.set(bytes.subarray(0, length));
    const pixels = this.#pixels.subarray(0, count);
    this.#packer.unpack(this.#packed.subarray(0, length), pixels);
    return pixels;
  }

  /**
   * For each multiple of `step`, which divides `rowStep`, the top row of the tile that starts
   * there.
   */
  topRows(bytes: Uint8Array, step: number): Uint8Array {
    const { side, tileBytes, rowStep } = this;
    const padded = new Uint8Array(bytes.length + 2 * tileBytes);
    padded.set(bytes);
    // Pixels are moved four at a time.
    const words = side / 4;
    const rows = new Int32Array(padded.length * words);
    for (let phase = 0; phase < tileBytes; phase += step) {
      // The lower rows of an earlier phase have covered this one.
      if (phase % (side * rowStep) >= rowStep) continue;
      const { buffer, length } = this.unpack(padded.subarray(phase));
      const tiles = new Int32Array(buffer, 0, length / 4);
      for (let start = phase, i = 0; i < tiles.length; start += tileBytes) {
        for (let at = start; at < start + side * rowStep; at += rowStep) {
          for (let word = 0; word < words; word++) rows[at * words + word] = tiles[i++];
        }
      }
    }
    return new Uint8Array(rows.buffer);
  }
}

const layouts = new Map<string, TileLayout>();

/** The one layout of this name. Making one builds the codec's loops, which takes a while. */
export function layoutNamed(name: string): TileLayout {
  const layout = layouts.get(name) ?? new TileLayout(name);
  layouts.set(name, layout);
  return layout;
}
