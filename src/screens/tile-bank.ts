import { TileSet } from "../picture/tile-set.js";
import { mirror } from "./flips.js";
import { type Hardware, TILE_PIXELS } from "./hardware.js";
import type { Ink } from "./inks.js";

/** A stored tile, and the flip that turns it into what was asked for. */
export interface Placement {
  readonly tile: number;
  readonly flip: number;
}

/** Keeps each tile once, the way round that it first appeared. */
export class TileBank {
  private readonly indices = new Uint8Array(TILE_PIXELS);
  /** The tile to look up. `words` is a view of the same bytes, as `TileSet` takes 32-bit words. */
  private readonly flipped = new Uint8Array(TILE_PIXELS);
  private readonly words = new Int32Array(this.flipped.buffer);
  private readonly tiles = new TileSet(this.words.length);

  /** Where a symmetric tile looks the same under several `flips`, the first of them is used. */
  constructor(private readonly flips: readonly number[]) {}

  get count(): number {
    return this.tiles.size;
  }

  place(square: Uint16Array, entryOf: ReadonlyMap<Ink, number>): Placement {
    const { indices, flipped, words, tiles } = this;
    for (let i = 0; i < TILE_PIXELS; i++) indices[i] = entryOf.get(square[i]) ?? 0;
    for (const flip of this.flips) {
      const mask = mirror(flip);
      for (let i = 0; i < TILE_PIXELS; i++) flipped[i] = indices[i ^ mask];
      const tile = tiles.find(words);
      if (tile >= 0) return { tile, flip };
    }
    flipped.set(indices);
    return { tile: tiles.add(words), flip: 0 };
  }

  bytes({ packer, tileBytes }: Hardware): Uint8Array {
    const bytes = new Uint8Array(this.count * tileBytes);
    packer.pack(new Uint8Array(this.tiles.words.buffer, 0, this.count * TILE_PIXELS), bytes);
    return bytes;
  }
}
