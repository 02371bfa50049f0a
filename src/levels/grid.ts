// The orders in which a grid is stored.

import { fail } from "../io/error.js";
import { roundUp } from "../io/numbers.js";
import type { Size } from "../picture/size.js";
import { TileSet } from "../picture/tile-set.js";
import type { Grid, MetatileList } from "./metatiles.js";

/** Twice what a Tiled map may have. */
const MAX_PADDED_CELLS = 2 ** 26;

/** A grid in which each different block is stored once. */
export interface SharedBlocks {
  /** Blocks across and down. */
  readonly columns: number;
  readonly rows: number;
  readonly count: number;
  /** The metatile numbers of each block, row by row. */
  readonly blocks: ArrayLike<number>;
  /** The block at x,y has the number `numbers[rowStarts[y] + x]`. */
  readonly numbers: readonly number[];
  readonly rowStarts: readonly number[];
}

/** The grid, grown to whole blocks of `block` metatiles. `filler` is asked only if it must grow. */
export function inWholeBlocks(grid: Grid, block: Size, filler: () => number): Grid {
  const [columns, rows] = [roundUp(grid.columns, block.width), roundUp(grid.rows, block.height)];
  if (columns === grid.columns && rows === grid.rows) return grid;
  if (columns * rows > MAX_PADDED_CELLS) {
    const fact = `a padded grid of ${columns}x${rows} is over the limit of ${MAX_PADDED_CELLS} metatiles`;
    fail("memory", `${fact}; use smaller blocks`);
  }
  const numbers = new Uint32Array(columns * rows).fill(filler());
  for (let y = 0; y < grid.rows; y++)
    numbers.set(grid.numbers.subarray(y * grid.columns, (y + 1) * grid.columns), y * columns);
  return { columns, rows, numbers };
}

/** The numbers block after block, in reading order. Within one they go by rows, or `byColumns`. */
export function storedOrder(grid: Grid, block: Size, byColumns: boolean): Uint32Array {
  const { columns, rows, numbers } = grid;
  const [outer, inner] = byColumns ? [block.width, block.height] : [block.height, block.width];
  const [outerStep, innerStep] = byColumns ? [1, columns] : [columns, 1];
  const stored = new Uint32Array(numbers.length);
  for (let top = 0, at = 0; top < rows; top += block.height) {
    for (let left = 0; left < columns; left += block.width) {
      for (let i = 0, start = top * columns + left; i < outer; i++, start += outerStep)
        for (let j = 0; j < inner; j++) stored[at++] = numbers[start + j * innerStep];
    }
  }
  return stored;
}

/** Stores each different block of a grid once, and each different row of blocks. */
export function shareBlocks(grid: Grid, block: Size): SharedBlocks {
  const [columns, rows] = [grid.columns / block.width, grid.rows / block.height];
  const length = block.width * block.height;
  const stored = new Int32Array(storedOrder(grid, block, false).buffer);
  const distinct = new TileSet(length);
  const numbers: number[] = [];
  const starts = new Map<string, number>();
  const rowStarts = Array.from({ length: rows }, (_, y) => {
    const row = Array.from({ length: columns }, (_, x) =>
      distinct.add(stored, (y * columns + x) * length),
    );
    const start = starts.get(row.join()) ?? numbers.length;
    starts.set(row.join(), start);
    if (start === numbers.length) for (const number of row) numbers.push(number);
    return start;
  });
  if (numbers.length > 0xffff)
    fail("read", `the level has ${numbers.length} blocks, and words count to 65535; split it`);
  return { columns, rows, count: distinct.size, blocks: distinct.words, numbers, rowStarts };
}

/** The bytes that each of `count` things needs for its number. */
export function numberBytes(count: number): 1 | 2 {
  return count > 256 ? 2 : 1;
}

/** The size of a level whose blocks are shared, apart from what does not depend on them. */
export function sharedBytes(
  { grid, metatiles: { all } }: { grid: Grid; metatiles: MetatileList },
  block: Size,
): number {
  const { count, blocks, numbers } = shareBlocks(grid, block);
  const ofMetatiles = all.length * all[0].byteLength;
  return (
    ofMetatiles + blocks.length * numberBytes(all.length) + numbers.length * numberBytes(count)
  );
}
