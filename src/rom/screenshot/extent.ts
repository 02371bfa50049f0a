// Decides where a map starts and ends. Nothing in a ROM marks that, unless the map is a stream.

import type { Size } from "../../picture/size.js";
import { flipMask, flipsOf, TILE_SIDE } from "../../screens/index.js";
import { type Corner, compareShape, solidBits, type Verdict } from "./compare.js";
import type { Grid } from "./grid.js";
import { entryFormat, type Placement, tileFor } from "./maps.js";
import { tilePixels } from "./sheets.js";

/** The cells that a map fills. They may reach past the grid, into the overscan. */
export interface Extent extends Corner {
  readonly columns: number;
  readonly rows: number;
}

/** What a cell says for or against its being part of the map. A covered one may be under a sprite. */
const WORTH: Readonly<Record<Verdict, number>> = { match: 8, blank: 1, covered: 0, wrong: -8 };
/** A whole screen is likelier than a piece of one, even with this share of its worth lost. */
const MOST_LOST = 0.15;
const MOST_WHOLE = 4;
/** The rows of a map in most machines' video memory. */
const MAP_ROWS = 32;

/** The byte at which the entry for a place on the grid is. */
export function entryAt({ origin, stride, sheet }: Placement, { column, row }: Corner): number {
  return origin + (row * stride + column) * entryFormat(sheet.machine).bytes;
}

/** The sheet's tile for each cell of an extent, in reading order. */
export function tilesOf(placement: Placement, { column, row, columns, rows }: Extent): number[] {
  const { bytes, tileMask, read } = entryFormat(placement.sheet.machine);
  const start = entryAt(placement, { column, row });
  return Array.from({ length: columns * rows }, (_, i) => {
    const place = Math.floor(i / columns) * placement.stride + (i % columns);
    return tileFor(placement, read(placement.source.bytes, start + place * bytes) & tileMask);
  });
}

/** What each cell is worth, with whichever flip suits it. */
function worthOfCells(placement: Placement, grid: Grid): Int8Array {
  const { sheet, source, origin, stride } = placement;
  const { bytes, tileMask, read } = entryFormat(sheet.machine);
  const masks = flipsOf(sheet.machine).map((flip) => flipMask(flip));
  const solid = solidBits(sheet.machine);
  const tiles = new Map<number, Uint8Array | undefined>();
  return new Int8Array(grid.shapes.length).map((_, cell) => {
    const place = Math.floor(cell / grid.columns) * stride + (cell % grid.columns);
    const entry = read(source.bytes, origin + place * bytes);
    const tile = tileFor(placement, entry & tileMask);
    if (!tiles.has(tile)) tiles.set(tile, tilePixels(sheet, tile));
    const pixels = tiles.get(tile);
    if (entry < 0 || !pixels) return WORTH.wrong;
    let worth = WORTH.wrong;
    for (let i = 0; i < masks.length && worth === WORTH.wrong; i++)
      worth = WORTH[compareShape(pixels, masks[i], grid, cell, solid)];
    return worth;
  });
}

function worthOf({ column, row, columns, rows }: Extent, worth: Int8Array, grid: Grid): number {
  let sum = 0;
  for (let y = Math.max(0, row); y < Math.min(grid.rows, row + rows); y++) {
    for (let x = Math.max(0, column); x < Math.min(grid.columns, column + columns); x++)
      sum += worth[y * grid.columns + x];
  }
  return sum;
}

/** The rows, as wide as the map's, that are worth the most. They start and end with some detail. */
function bestPiece(stride: number, worth: Int8Array, grid: Grid): Extent {
  const columns = Math.min(stride, grid.columns);
  let best = { column: 0, row: 0, columns, rows: 1, sum: -Infinity };
  for (let column = 0; column + columns <= grid.columns; column++) {
    let [row, sum] = [0, 0];
    for (let y = 0; y < grid.rows; y++) {
      const line = worth.subarray(y * grid.columns + column).subarray(0, columns);
      const hasDetail = line.includes(WORTH.match);
      if (sum <= 0) [row, sum] = [y, 0];
      if (sum > 0 || hasDetail) sum += line.reduce((all, one) => all + one, 0);
      if (hasDetail && sum > best.sum) best = { column, row, columns, rows: y + 1 - row, sum };
    }
  }
  return best;
}

/** A logo's rows may have other data between them, such as the address that each is copied to. */
function withoutStrayColumns(piece: Extent, worth: Int8Array, grid: Grid): Extent {
  const columnsWith = (value: number): number[] =>
    Array.from({ length: piece.columns }, (_, i) => piece.column + i).filter((x) =>
      Array.from({ length: piece.rows }, (_, i) => piece.row + i).some(
        (y) => worth[y * grid.columns + x] === value,
      ),
    );
  const [matching, wrong] = [columnsWith(WORTH.match), columnsWith(WORTH.wrong)];
  const [first, last] = [matching[0], matching[matching.length - 1]];
  const column = wrong.some((x) => x < first) ? first : piece.column;
  const end = wrong.some((x) => x > last) ? last + 1 : piece.column + piece.columns;
  return { ...piece, column, columns: end - column };
}

/**
 * A screen that is scrolled down, with the rows of its map above it. Converters number tiles in the
 * order of their first use, so those rows show by having the numbers that the screen skips.
 */
function withRowsAbove(placement: Placement, screen: Extent): Extent | undefined {
  const isInOrder = (extent: Extent): boolean => {
    const tiles = tilesOf(placement, { ...extent, columns: placement.stride });
    let highest = tiles[0];
    return tiles.every((tile) => {
      if (tile === highest + 1) highest = tile;
      return tile >= tiles[0] && tile <= highest;
    });
  };
  if (isInOrder(screen)) return undefined;
  for (let rows = screen.rows + 1; rows <= MAP_ROWS; rows++) {
    const taller = { ...screen, row: screen.row + screen.rows - rows, rows };
    if (isInOrder(taller)) return taller;
  }
  return undefined;
}

/** The starts at which one of two lengths holds the other, from the middle outwards. */
function alignments(screen: number, grid: number): number[] {
  const spare = grid - screen;
  const starts = Array.from({ length: Math.abs(spare) + 1 }, (_, i) => Math.min(spare, 0) + i);
  return starts.sort((a, b) => Math.abs(a - spare / 2) - Math.abs(b - spare / 2));
}

/** The places that the machine's whole screen could have, as the screenshot is cropped or has a border. */
function wholeScreens(stride: number, screens: readonly Size[], grid: Grid): Extent[] {
  const gap = ({ columns, rows }: Omit<Extent, keyof Corner>): number =>
    Math.abs(columns - grid.columns) + Math.abs(rows - grid.rows);
  const [size] = screens
    .map(({ width, height }) => ({ columns: width / TILE_SIDE, rows: height / TILE_SIDE }))
    .filter(({ columns }) => columns <= stride)
    .sort((a, b) => gap(a) - gap(b));
  if (!size) return [];
  return alignments(size.rows, grid.rows).flatMap((row) =>
    alignments(size.columns, grid.columns).map((column) => ({ column, row, ...size })),
  );
}

/** A stream's map starts with its first byte, so only the corner's column is open. */
function streamExtents(placement: Placement, piece: Extent, grid: Grid): Extent[] {
  const { source, stride, sheet } = placement;
  const { bytes } = entryFormat(sheet.machine);
  const middle = { column: piece.column + (piece.columns >> 1), row: piece.row };
  const entry = entryAt(placement, middle) / bytes;
  const row = middle.row - Math.floor(entry / stride);
  const column = middle.column - (entry - Math.floor(entry / stride) * stride);
  const rows = Math.floor(source.bytes.length / bytes / stride);
  const all = { column, row, columns: stride, rows };
  const shown = {
    ...all,
    columns: Math.min(stride, grid.columns - column),
    rows: Math.min(rows, grid.rows - row),
  };
  // Attribute bytes may take the place of its last rows.
  const { byteSide = 1, followsMap } = sheet.machine.attributes ?? {};
  const attributes = Math.ceil(stride / byteSide) * Math.floor(rows / byteSide);
  const beforeAttributes = { ...all, rows: rows - Math.ceil(attributes / stride) };
  return [...(followsMap ? [beforeAttributes] : []), all, shown];
}

/** The likeliest first. `worth` is the most that any extent of this placement has. */
export function extentsOf(
  placement: Placement,
  grid: Grid,
  screens: readonly Size[],
): { extents: Extent[]; worth: number } {
  const cells = worthOfCells(placement, grid);
  const rows = bestPiece(placement.stride, cells, grid);
  const piece = rows.columns < grid.columns ? withoutStrayColumns(rows, cells, grid) : rows;
  const worth = worthOf(piece, cells, grid);
  if (placement.source.compression)
    return { extents: streamExtents(placement, piece, grid), worth };
  const whole = wholeScreens(placement.stride, screens, grid)
    .map((extent) => ({ extent, sum: worthOf(extent, cells, grid) }))
    .filter(({ sum }) => sum >= worth * (1 - MOST_LOST))
    .sort((a, b) => b.sum - a.sum)
    .slice(0, MOST_WHOLE)
    .map(({ extent }) => withRowsAbove(placement, extent) ?? extent);
  return { extents: [...whole, piece], worth };
}
