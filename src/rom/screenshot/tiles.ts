// What can still be said when no map is found: where the screenshot's tiles and their palette are.

import { flipMask, flipsOf, TILE_PIXELS } from "../../screens/index.js";
import { compareShape, type Sightings } from "./compare.js";
import { countDetail, FLAT, type Grid } from "./grid.js";
import type { Search } from "./search.js";
import { type Sheet, tilePixels } from "./sheets.js";

/** Tiles of a screenshot. */
export interface FoundTiles {
  readonly offset: number;
  /** Absent for a stream. */
  readonly length?: number;
  readonly format: string;
  readonly compression?: string;
  /** Where the sub-palette is that most of them have, if it was found. */
  readonly paletteOffset?: number;
  /** Other offsets at which it fits as well. */
  readonly otherPalettes: readonly number[];
  /** The share of the screenshot's cells with detail that show one of these tiles. */
  readonly share: number;
}

const LEAST_SHAPES = 10;
const LEAST_SHARE = 1 / 3;
/** Tiles further apart than this are in different sets. */
const MOST_GAP = 64;

/** The run of a sheet's tiles that has the most of the grid's shapes: a tile for each of them. */
function bestRun(sheet: Sheet, shapes: ReadonlySet<number>): Map<number, number> {
  const hits = [...sheet.tilesOf]
    .filter(([shape]) => shapes.has(shape))
    .flatMap(([shape, tiles]) => tiles.map((tile) => [tile, shape]))
    .sort(([a], [b]) => a - b);
  let best = new Map<number, number>();
  for (let start = 0; start < hits.length; start++) {
    const run = new Map<number, number>();
    for (let i = start; i < hits.length && hits[i][0] - hits[start][0] < sheet.machine.tiles; i++) {
      if (i > start && hits[i][0] - hits[i - 1][0] > MOST_GAP && !sheet.source.compression) break;
      if (!run.has(hits[i][1])) run.set(hits[i][1], hits[i][0]);
    }
    // Of equal runs the later is the shorter, if it ends with the same tile.
    const isShorter =
      run.size === best.size && [...run.values()].at(-1) === [...best.values()].at(-1);
    if (run.size > best.size || isShorter) best = run;
    if (hits.length - start <= best.size) break;
  }
  return best;
}

/** The colours of the sub-palette that the most cells agree on. */
function commonestColours(sheet: Sheet, run: ReadonlyMap<number, number>, grid: Grid): Sightings {
  const palettes: { colours: Map<number, number>; cells: number }[] = [];
  const masks = flipsOf(sheet.machine).map((flip) => flipMask(flip));
  for (const [cell, shape] of grid.shapes.entries()) {
    const tile = tilePixels(sheet, run.get(shape) ?? -1);
    const mask =
      tile && masks.find((one) => compareShape(tile, one, grid, cell, undefined) === "match");
    if (!tile || mask === undefined) continue;
    const pairs = Array.from(tile, (index, i) => [
      index,
      grid.pixels[cell * TILE_PIXELS + (i ^ mask)],
    ]);
    const palette = palettes.find(({ colours }) =>
      pairs.every(([index, colour]) => (colours.get(index) ?? colour) === colour),
    ) ?? { colours: new Map(), cells: 0 };
    if (palette.cells++ === 0) palettes.push(palette);
    for (const [index, colour] of pairs) palette.colours.set(index, colour);
  }
  const [{ colours = [] } = {}] = palettes.sort((a, b) => b.cells - a.cells);
  return new Map([...colours].map(([index, colour]) => [index, { colour, pixels: 1 }]));
}

export function findTiles(
  search: Search,
  grid: Grid,
  sheets: readonly Sheet[],
): FoundTiles | undefined {
  const shapes = new Set(grid.shapes);
  const [best] = sheets
    .map((sheet) => ({ sheet, run: bestRun(sheet, shapes) }))
    .sort((a, b) => b.run.size - a.run.size);
  if (!best || best.run.size < LEAST_SHAPES) return undefined;
  const { sheet, run } = best;
  const share =
    grid.shapes.filter((shape) => shape !== FLAT && run.has(shape)).length / countDetail(grid);
  if (share < LEAST_SHARE) return undefined;
  const { source, machine, start } = sheet;
  const [first, last] = [Math.min(...run.values()), Math.max(...run.values())];
  const place = source.compression
    ? { offset: source.offset, compression: source.compression }
    : { offset: start + first * machine.tileBytes, length: (last + 1 - first) * machine.tileBytes };
  const palette = machine.grey
    ? undefined
    : search
        .palettesOf(machine)
        .find(commonestColours(sheet, run, grid), search.frame.colours, place.offset);
  const isRaw = palette && !palette.source.compression;
  const colours = isRaw
    ? { paletteOffset: palette.at, otherPalettes: palette.rivals }
    : { otherPalettes: [] };
  return { ...place, format: machine.name, ...colours, share };
}
