import type { IndexPacker } from "../../codec/format.js";
import { settle } from "../../codec/options.js";
import { findFormat } from "../../machines/formats.js";

/** A format of square tiles, and what the search must know of it. */
export class Layout {
  readonly depth: number;
  /** The pixels along a tile's side. */
  readonly side: number;
  readonly tileBytes: number;
  /** A tile that starts this many bytes later has the second row of this one as its first. */
  readonly rowStep: number;
  readonly #packer: IndexPacker;
  // Kept from call to call, since the codec makes its loop anew for each new buffer.
  #packed = new Uint8Array();
  #pixels = new Uint8Array();

  constructor(readonly name: string) {
    const format = findFormat(name);
    const packer = format.packer({ ...settle({ format }), width: 0 });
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

  /** The pixels of the whole tiles in `bytes`. They last until the next call. */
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
}
