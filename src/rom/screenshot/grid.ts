// Cuts a frame into cells, and gives each its shape.

import { flipMask, TILE_PIXELS, TILE_SIDE } from "../../screens/index.js";
import { type Frame, MAX_COLOURS } from "./frame.js";

export interface Grid {
  /** The pixel of the frame at which the first whole cell starts. */
  readonly x: number;
  readonly y: number;
  readonly columns: number;
  readonly rows: number;
  /** The frame's numbers for colours, cell after cell. */
  readonly pixels: Uint16Array;
  /** The same for mirror images, where the machine can flip a tile. */
  readonly shapes: Int32Array;
}

export type Pixels = Uint8Array | Uint16Array;

/** The shape of a cell of one colour. */
export const FLAT = 0;

const FNV_PRIME = 0x01000193;
/** How many grids are tried beside those that start at the left edge. */
const SHIFTED_GRIDS = 4;

/** Hashes which of a tile's pixels are equal, whatever their values are. */
export class ShapeHasher {
  /** When each value was last seen, counted in pixels. */
  readonly #seenAt = new Float64Array(MAX_COLOURS);
  #time = 1;

  /** Of `count` pixels from `at`, which are a whole tile if there is a `mask` to flip it by. */
  hash(pixels: Pixels, at: number, count = TILE_PIXELS, mask = 0): number {
    const seenAt = this.#seenAt;
    const start = this.#time;
    let hash = 0;
    for (let i = 0; i < count; i++) {
      const value = pixels[at + (i ^ mask)];
      const last = seenAt[value] - start;
      // A pixel that repeats the one before it adds nothing, so a flat tile's hash is 0.
      const gap = last < 0 ? i : (i - last - 1) | 0;
      hash = Math.imul(hash ^ (hash >>> 15) ^ gap, FNV_PRIME);
      seenAt[value] = start + i;
    }
    this.#time += count;
    return hash;
  }
}

/** The pixels of a cell, flipped. */
export function flipped(grid: Grid, cell: number, flip: number): Uint16Array {
  const mask = flipMask(flip);
  return new Uint16Array(TILE_PIXELS).map((_, i) => grid.pixels[cell * TILE_PIXELS + (i ^ mask)]);
}

/** The whole cells of a picture from `x` and `y` on, each with its pixels together. */
export function cellPixels(
  { width, pixels }: { readonly width: number; readonly pixels: Pixels },
  { x, y, columns, rows }: Pick<Grid, "x" | "y" | "columns" | "rows">,
): Uint16Array {
  const cells = new Uint16Array(columns * rows * TILE_PIXELS);
  let done = 0;
  for (let top = y; top < y + rows * TILE_SIDE; top += TILE_SIDE) {
    for (let left = x; left < x + columns * TILE_SIDE; left += TILE_SIDE) {
      for (let i = 0; i < TILE_PIXELS; i++)
        cells[done++] = pixels[(top + (i >> 3)) * width + left + (i & 7)];
    }
  }
  return cells;
}

function gridAt(
  frame: Frame,
  x: number,
  y: number,
  flips: readonly number[],
  hasher: ShapeHasher,
): Grid {
  const whole = (length: number): number => Math.max(0, Math.floor(length / TILE_SIDE));
  const area = { x, y, columns: whole(frame.width - x), rows: whole(frame.height - y) };
  const pixels = cellPixels(frame, area);
  const shapes = new Int32Array(area.columns * area.rows).map((_, cell) =>
    Math.min(
      ...flips.map((flip) => hasher.hash(pixels, cell * TILE_PIXELS, TILE_PIXELS, flipMask(flip))),
    ),
  );
  return { ...area, pixels, shapes };
}

/**
 * The grids on which the frame may have been drawn, the one at its corner first. A border or a crop
 * mostly moves the grid up or down. Of the others, the true one has the fewest different shapes.
 */
export function likelyGrids(frame: Frame, flips: readonly number[]): Grid[] {
  const hasher = new ShapeHasher();
  const all = Array.from({ length: TILE_PIXELS }, (_, i) => {
    const { x, y, shapes } = gridAt(frame, i >> 3, i & 7, [0], hasher);
    return { x, y, variety: new Set(shapes).size / shapes.length };
  });
  const shifted = all.slice(TILE_SIDE).sort((a, b) => a.variety - b.variety);
  return [...all.slice(0, TILE_SIDE), ...shifted.slice(0, SHIFTED_GRIDS)].map(({ x, y }) =>
    gridAt(frame, x, y, flips, hasher),
  );
}

/** How many of the cells are not flat. */
export function countDetail({ shapes }: Grid): number {
  return shapes.filter((shape) => shape !== FLAT).length;
}
