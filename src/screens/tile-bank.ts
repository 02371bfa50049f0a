import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { TileSet } from "../picture/tile-set.js";
import { mirror } from "./flips.js";
import { type Hardware, TILE_PIXELS } from "./hardware.js";

/** A stored tile, and the flip that turns it into what was asked for. */
export interface Placement {
  readonly tile: number;
  readonly flip: number;
}

/** A byte for each pixel of each tile. `what` is what errors call the bytes. */
export function unpackTiles(bytes: Uint8Array, what: string, machine: Hardware): Uint8Array {
  const { name, packer, tileBytes } = machine;
  if (bytes.length % tileBytes !== 0) {
    fail(
      "read",
      `${what} has ${plural(bytes.length, "byte")}, but ${name} tiles take ${tileBytes} each; check the file and the machine`,
    );
  }
  const indices = new Uint8Array((bytes.length / tileBytes) * TILE_PIXELS);
  packer.unpack(bytes, indices);
  return indices;
}

/** The tiles of a screen, each as its 64 indices, and a quick way to find one. */
export class TileBank {
  /** The tile to look up. `words` is a view of the same bytes, as `TileSet` takes 32-bit words. */
  readonly #flipped = new Uint8Array(TILE_PIXELS);
  readonly #words = new Int32Array(this.#flipped.buffer);
  readonly #different = new TileSet(this.#words.length);
  /** Which of the different ones each tile is, and the first tile that is each of those. */
  readonly #kinds: number[] = [];
  readonly #firsts: number[] = [];
  readonly #flips: readonly number[];

  /** Where a symmetric tile looks the same under several `flips`, the first of them is used. */
  constructor(flips: readonly number[], given: Uint8Array = new Uint8Array()) {
    this.#flips = flips;
    for (let at = 0; at < given.length; at += TILE_PIXELS) {
      this.add(given.subarray(at, at + TILE_PIXELS));
    }
  }

  get count(): number {
    return this.#kinds.length;
  }

  find(indices: Uint8Array): Placement | undefined {
    const flipped = this.#flipped;
    const words = this.#words;
    const different = this.#different;
    for (const flip of this.#flips) {
      const mask = mirror(flip);
      for (let i = 0; i < TILE_PIXELS; i++) flipped[i] = indices[i ^ mask];
      const kind = different.find(words);
      if (kind >= 0) return { tile: this.#firsts[kind], flip };
    }
    return undefined;
  }

  /** Stores a tile after the others, even if it is among them. */
  add(indices: Uint8Array): Placement {
    this.#flipped.set(indices);
    const kind = this.#different.add(this.#words);
    const tile = this.#kinds.push(kind) - 1;
    this.#firsts[kind] ??= tile;
    return { tile, flip: 0 };
  }

  bytes({ packer, tileBytes }: Hardware): Uint8Array {
    const different = new Uint8Array(this.#different.words.buffer);
    const indices = new Uint8Array(this.count * TILE_PIXELS);
    for (const [tile, kind] of this.#kinds.entries()) {
      indices.set(
        different.subarray(kind * TILE_PIXELS, (kind + 1) * TILE_PIXELS),
        tile * TILE_PIXELS,
      );
    }
    const bytes = new Uint8Array(this.count * tileBytes);
    packer.pack(indices, bytes);
    return bytes;
  }
}
