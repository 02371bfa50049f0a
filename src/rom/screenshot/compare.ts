// Compares what a command draws with the screenshot, cell by cell.

import type { Image } from "../../picture/image.js";
import { type Hardware, TILE_PIXELS, TILE_SIDE } from "../../screens/index.js";
import { cellPixels, FLAT, type Grid, type Pixels } from "./grid.js";

/**
 * `blank` is a match that proves nothing, as both are flat or the tile is transparent. A `covered`
 * cell has detail where the tile is flat.
 */
export type Verdict = "match" | "blank" | "covered" | "wrong";

/** Where a picture's top left cell is on the grid. It may be outside. */
export interface Corner {
  readonly column: number;
  readonly row: number;
}

/** A picture's indices on the cells of the grid that it covers. */
export type Drawing = ReadonlyMap<number, Uint16Array>;

/** The screenshot's colour for each index, and the index's number of pixels. */
export type Sightings = ReadonlyMap<number, { readonly colour: number; readonly pixels: number }>;

const colourOfIndex = new Int32Array(256);

/**
 * Whether each index of the tile shows as one colour in the cell. Indices with none of the bits of
 * `solid` are transparent.
 */
export function compareShape(
  tile: Pixels,
  mask: number,
  grid: Grid,
  cell: number,
  solid: number | undefined,
): Verdict {
  for (let i = 0; i < TILE_PIXELS; i++) colourOfIndex[tile[i]] = -1;
  let [isFlat, isClear, agrees] = [true, true, true];
  for (let i = 0; i < TILE_PIXELS; i++) {
    const index = tile[i ^ mask];
    isFlat &&= index === tile[0];
    if (solid !== undefined && (index & solid) === 0) continue;
    isClear = false;
    const colour = grid.pixels[cell * TILE_PIXELS + i];
    if (colourOfIndex[index] < 0) colourOfIndex[index] = colour;
    agrees &&= colourOfIndex[index] === colour;
  }
  if (isClear || (isFlat && agrees)) return "blank";
  if (isFlat) return "covered";
  return agrees && grid.shapes[cell] !== FLAT ? "match" : "wrong";
}

/** The bits of an index that are 0 for entry 0 of each sub-palette, if that is transparent. */
export function solidBits({ opaque, colours }: Hardware): number | undefined {
  return opaque ? undefined : colours - 1;
}

export function drawingOf(image: Image, corner: Corner, grid: Grid): Drawing {
  const [columns, rows] = [image.width / TILE_SIDE, image.height / TILE_SIDE];
  const picture = { width: image.width, pixels: image.indices ?? new Uint8Array() };
  const pixels = cellPixels(picture, { x: 0, y: 0, columns, rows });
  const drawing = new Map<number, Uint16Array>();
  for (let i = 0; i < columns * rows; i++) {
    const [x, y] = [corner.column + (i % columns), corner.row + Math.floor(i / columns)];
    if (x < 0 || x >= grid.columns || y < 0 || y >= grid.rows) continue;
    drawing.set(y * grid.columns + x, pixels.subarray(i * TILE_PIXELS, (i + 1) * TILE_PIXELS));
  }
  return drawing;
}

/** The colour that each index has in most of the cells whose shapes agree. */
export function sightingsOf(drawing: Drawing, grid: Grid, solid: number | undefined): Sightings {
  const votes = new Map<number, number>();
  for (const [cell, tile] of drawing) {
    const verdict = compareShape(tile, 0, grid, cell, solid);
    if (verdict !== "match" && verdict !== "blank") continue;
    for (let i = 0; i < TILE_PIXELS; i++) {
      const pair = (grid.pixels[cell * TILE_PIXELS + i] << 8) | tile[i];
      votes.set(pair, (votes.get(pair) ?? 0) + 1);
    }
  }
  const sightings = new Map<number, { colour: number; pixels: number }>();
  for (const [pair, pixels] of votes) {
    const index = pair & 0xff;
    if (pixels > (sightings.get(index)?.pixels ?? 0))
      sightings.set(index, { colour: pair >> 8, pixels });
  }
  return sightings;
}

export interface Comparison {
  /** The cells with detail that are as in the screenshot. */
  readonly matched: readonly number[];
  /** How many cells are not, because of a sprite, another layer or a wrong part. */
  readonly differing: number;
  readonly isMatch: boolean;
  /** Above or below all that matches, it has detail where the screenshot has none. No sprite does that. */
  readonly hasStrayRows: boolean;
}

/** Of all cells, and of those in which the picture has detail, this share must be the same. */
const LEAST_SAME = 3 / 4;

/**
 * `shown` has the screenshot's colour that each index stands for. Without it only shapes count.
 * Cells that are `hidden` behind another layer count only if they match.
 */
export function compare(
  drawing: Drawing,
  grid: Grid,
  solid: number | undefined,
  hidden: ReadonlySet<number>,
  shown?: ReadonlyMap<number, number>,
): Comparison {
  const matched: number[] = [];
  const strays: number[] = [];
  const counts = { match: 0, blank: 0, covered: 0, wrong: 0 };
  for (const [cell, tile] of drawing) {
    let verdict = compareShape(tile, 0, grid, cell, solid);
    if (shown && verdict !== "covered") {
      const hasColours = tile.every(
        (index, i) =>
          (solid !== undefined && (index & solid) === 0) ||
          shown.get(index) === grid.pixels[cell * TILE_PIXELS + i],
      );
      if (!hasColours) verdict = verdict === "blank" ? "covered" : "wrong";
      // Its indices have one colour, so it is flat in the picture too.
      else if (verdict === "wrong") verdict = "blank";
    }
    if (verdict === "match") matched.push(cell);
    else if (hidden.has(cell)) continue;
    if (verdict === "wrong" && grid.shapes[cell] === FLAT) strays.push(cell);
    counts[verdict]++;
  }
  const { match, blank, covered, wrong } = counts;
  const differing = covered + wrong;
  const isMatch =
    match >= LEAST_SAME * (match + wrong) &&
    match + blank >= LEAST_SAME * (match + blank + differing);
  const rowOf = (cell: number): number => Math.floor(cell / grid.columns);
  const [top, bottom] = [rowOf(matched[0]), rowOf(matched[matched.length - 1])];
  const hasStrayRows = strays.some((cell) => rowOf(cell) < top || rowOf(cell) > bottom);
  return { matched, differing, isMatch, hasStrayRows };
}
