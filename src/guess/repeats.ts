// Pixel art repeats whole tiles. A model that paid for each copy would favour any wrong reading
// that happens to lay one copy over or under another, so copies are coded by reference instead.

import type { Size } from "../picture/size.js";
import { type CodeLength, SymbolCounts } from "./probability.js";

export const BLOCK = 8;

/** Undefined for a block of one colour, which is cheaper as pixels. */
function hashBlock(rows: PixelRows, left: number, top: number): number | undefined {
  const { pixels, width } = rows;
  const corner = rows.rowStart(top) + left;
  const columns = Math.min(BLOCK, width - left);
  const end = rows.rowStart(Math.min(top + BLOCK, rows.height));
  const first = pixels[corner];
  let hash = 0;
  let differences = 0;
  for (let start = corner; start < end; start += width) {
    for (let i = start; i < start + columns; i++) {
      hash = mixHash(hash, pixels[i]);
      differences |= pixels[i] ^ first;
    }
  }
  // 30 bits stay a small integer, which a Map looks up fastest.
  return differences === 0 ? undefined : hash >> 2;
}

/**
 * Gives a flag for each block, in reading order, which is 1 if it is a copy of an earlier one. Adds
 * to `cost` the bits that it takes to say which blocks are copies, and of what.
 */
export function findRepeats(rows: PixelRows, cost: CodeLength): Uint8Array {
  const across = Math.ceil(rows.width / BLOCK);
  const copies = new Uint8Array(across * Math.ceil(rows.height / BLOCK));
  const isCopy = Array.from({ length: 4 }, () => new SymbolCounts([0.5, 0.5]));
  const seen = new Map<number, number>();
  let blocks = 0;
  for (let top = 0; top < rows.height; top += BLOCK) {
    for (let left = 0; left < rows.rowLength(top); left += BLOCK) {
      const hash = hashBlock(rows, left, top);
      if (hash === undefined) continue;
      const n = (top * across + left) / BLOCK;
      const count = seen.get(hash) ?? 0;
      const neighbours = (left > 0 ? copies[n - 1] : 0) + (top > 0 ? copies[n - across] * 2 : 0);
      copies[n] = Math.min(count, 1);
      cost.add(isCopy[neighbours].observe(copies[n]));
      if (count > 0) cost.add(count / blocks);
      seen.set(hash, count + 1);
      blocks++;
    }
  }
  return copies;
}

/** The model looks two rows up and, from the left edge, into the row before that. */
const MARGIN = 3;

/** A reading's pixels in rows, after a margin that gives each of them neighbours above. */
export class PixelRows {
  readonly pixels: Uint16Array;
  readonly height: number;
  /** How many rows are complete. Any after them have only `#lastWidth` pixels. */
  readonly #fullRows: number;
  readonly #lastWidth: number;

  constructor(
    cells: Uint16Array,
    cell: Size,
    readonly width: number,
  ) {
    const band = width * cell.height;
    this.height = Math.ceil(cells.length / band) * cell.height;
    this.#fullRows = Math.floor(cells.length / band) * cell.height;
    this.#lastWidth = (cells.length % band) / cell.height;
    this.pixels = new Uint16Array(this.rowStart(this.height)).fill(cells[0]);
    if (cell.height === 1) this.pixels.set(cells, this.rowStart(0));
    else this.#arrange(cells, cell);
  }

  rowStart(y: number): number {
    return (MARGIN + y) * this.width;
  }

  rowLength(y: number): number {
    return y < this.#fullRows ? this.width : this.#lastWidth;
  }

  #arrange(cells: Uint16Array, cell: Size): void {
    const { pixels, width } = this;
    let from = 0;
    for (let top = 0; top < this.height; top += cell.height) {
      const start = this.rowStart(top);
      for (let corner = start; corner < start + this.rowLength(top); corner += cell.width) {
        for (let y = 0, at = corner; y < cell.height; y++, at += width) {
          for (let x = 0; x < cell.width; x++) pixels[at + x] = cells[from++];
        }
      }
    }
  }
}

/** Adds a pixel or two to a hash that starts at 0. Its high bits are the best mixed. */
export function mixHash(hash: number, pixels: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ (pixels + 1), 0x2c1b3c6d);
}
