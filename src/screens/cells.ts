import type { PixelReader } from "../picture/reader.js";
import { TileSet } from "../picture/tile-set.js";
import { TILE_SIDE } from "./hardware.js";
import { type Grid, gridOf } from "./options.js";

/** A picture on the grid of a screen. */
export interface Cells extends Grid {
  readonly reader: PixelReader;
  /** For each cell, the first that is the same. It is known only for a file that has been decoded. */
  readonly firstEqual?: Int32Array;
}

/** Where a cell's top left pixel is among all of the picture's. */
export function cornerOf(cell: number, { columns }: Grid): number {
  return (Math.floor(cell / columns) * columns * TILE_SIDE + (cell % columns)) * TILE_SIDE;
}

/** Goes down each column of words in turn: the order is the same for all tiles, and that is enough. */
function copyTile(words: Int32Array, corner: number, stride: number, tile: Int32Array): void {
  for (let to = 0, top = corner; to < tile.length; top++) {
    for (let y = 0; y < TILE_SIDE; y++) tile[to++] = words[top + y * stride];
  }
}

/** For each cell, the first that has the same bytes. Comparing those is quicker than comparing inks. */
function firstEqualCells(bytes: Uint8Array, pixelBytes: number, grid: Grid): Int32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  const words = new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
  const rowWords = (TILE_SIDE * pixelBytes) / 4;
  const tile = new Int32Array(rowWords * TILE_SIDE);
  const tiles = new TileSet(tile.length);
  const firstOfTile: number[] = [];
  const firsts = new Int32Array(grid.columns * grid.rows);
  for (let cell = 0; cell < firsts.length; cell++) {
    copyTile(words, (cornerOf(cell, grid) * pixelBytes) >> 2, rowWords * grid.columns, tile);
    const number = tiles.add(tile);
    if (number === firstOfTile.length) firstOfTile.push(cell);
    firsts[cell] = firstOfTile[number];
  }
  return firsts;
}

export function cellsOf(reader: PixelReader): Cells {
  const grid = gridOf(reader);
  const { stored } = reader;
  return {
    ...grid,
    reader,
    firstEqual: stored && firstEqualCells(stored.bytes, stored.pixelBytes, grid),
  };
}
