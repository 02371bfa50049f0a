// From a screenshot to its bytes. This file shows the whole path. The terms of this folder:
//
//   frame      the screenshot at the machine's own size
//   grid       the frame cut into cells of 8x8 pixels, from one of 64 corners
//   shape      which of a cell's or a tile's pixels are equal: what is left if colours are unknown
//   source     the ROM, or what a stream in it unpacks to
//   sheet      a source read as tiles, some of which have the grid's shapes
//   placement  a map that puts a sheet's tiles on the cells that have their shapes
//   extent     the cells that the map fills

import { checkBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { checkLength } from "../../io/memory.js";
import { type OptionsOf, readOptions } from "../../io/options.js";
import { option } from "../../io/wording.js";
import { checkImage, type ImageInput } from "../../picture/image.js";
import { TILE_SIDE } from "../../screens/index.js";
import { FIND_OPTIONS, MAX_SEARCHED_MIB } from "../find/find.js";
import { findRomMachine, readRomHeader } from "../header.js";
import type { RomScreenOptions } from "../screen.js";
import { type Candidate, complete } from "./complete.js";
import { extentsOf } from "./extent.js";
import { countDetail, FLAT, type Grid } from "./grid.js";
import { findPlacements, LEAST_RATING, type Placement } from "./maps.js";
import { Search } from "./search.js";
import { type Sheet, shapesFound } from "./sheets.js";
import { type FoundTiles, findTiles } from "./tiles.js";

/** A screen, a layer of one or a piece of one. */
export interface FoundScreen {
  /** With these `decodeRomScreen` draws it. */
  readonly options: RomScreenOptions;
  /** Where its top left pixel is in the screenshot at the machine's own size. It may be outside. */
  readonly x: number;
  readonly y: number;
  /** The share of the screenshot's cells with detail that it draws. */
  readonly share: number;
  /** How many of its cells are otherwise in the screenshot, as under a sprite. */
  readonly differing: number;
  /** If false, its palettes were not found, and only its shapes were compared. */
  readonly hasColours: boolean;
  /** Other offsets at which the palettes fit as well. */
  readonly otherPalettes: readonly number[];
}

export interface ScreenshotParts {
  /** The one that draws the most comes first. */
  readonly screens: readonly FoundScreen[];
  /** Present if no map was found, but the tiles were. */
  readonly tiles?: FoundTiles;
}

const SCREENSHOT_OPTIONS = { machine: FIND_OPTIONS.machine };
export type ScreenshotOptions = OptionsOf<typeof SCREENSHOT_OPTIONS>;

// How many of the likeliest go on to the next step.
const MOST_GRIDS = 3;
const MOST_SHEETS = 16;
const MOST_PLACEMENTS = 60;
const MOST_COMPLETED = 8;
const MOST_LAYERS = 4;

/** A map must add this many shapes to what is explained, and this share of the cells with detail. */
const LEAST_SHAPES = 8;
const LEAST_SHARE = 0.1;
/** Two or three lines of text that lie near each other would pass for a map. */
const LEAST_ROWS = 4;
/** A small piece of the screenshot proves little, so no more than this share of its cells may differ. */
const MOST_DIFFERING_IN_PIECE = 1 / 16;
/** With this share explained, the rest is taken for sprites. */
const ENOUGH_SHARE = 0.9;

/** The grids for which the ROM has the most shapes, each with the sheets that have them. */
function bestGrids({ grids, sheets }: Search): { grid: Grid; sheets: Sheet[] }[] {
  const rated = grids.map((grid, i) => {
    const shapes = new Set(grid.shapes);
    const ranked = sheets
      .map((sheet) => ({ sheet, count: shapesFound(sheet, shapes) }))
      .sort((a, b) => b.count - a.count)
      .slice(0, MOST_SHEETS);
    // Tiles with a blank last row are found one row out of phase too, so the corner's grid leads.
    const rating = (ranked[0]?.count ?? 0) * (i === 0 ? 1.5 : 1);
    return { grid, sheets: ranked.map(({ sheet }) => sheet), rating };
  });
  rated.sort((a, b) => b.rating - a.rating);
  return rated.slice(0, MOST_GRIDS).filter(({ rating }) => rating > rated[0].rating / 2);
}

/** The best placements for the cells that are not `hidden`. */
function placementsOn(
  search: Search,
  whole: Grid,
  sheets: readonly Sheet[],
  hidden: ReadonlySet<number>,
): Placement[] {
  const grid = {
    ...whole,
    shapes: whole.shapes.map((shape, cell) => (hidden.has(cell) ? FLAT : shape)),
  };
  return [...new Set(sheets.map(({ machine }) => machine))]
    .flatMap((machine) => {
      const alike = sheets.filter((sheet) => sheet.machine === machine);
      return findPlacements(grid, alike, search.sources, search.align);
    })
    .sort((a, b) => b.rating - a.rating)
    .slice(0, MOST_PLACEMENTS)
    .filter(({ rating }, _, [best]) => rating >= best.rating * LEAST_RATING)
    .map(({ placement }) => placement);
}

/** Whether the cells that a screen `added` to those explained are too many to match by chance. */
function isProved({ extent, differing }: Candidate, added: readonly number[], grid: Grid): boolean {
  const shapes = new Set(added.map((cell) => grid.shapes[cell]));
  const rows = new Set(added.map((cell) => Math.floor(cell / grid.columns)));
  const share = added.length / countDetail(grid);
  if (rows.size < LEAST_ROWS || shapes.size < LEAST_SHAPES || share < LEAST_SHARE) return false;
  const cells = extent.columns * extent.rows;
  const isSmall = share < 1 / 2 && cells < grid.shapes.length / 2;
  return !isSmall || differing <= MOST_DIFFERING_IN_PIECE * cells;
}

/** The screen that explains the most cells beside the `hidden` ones. */
function nextLayer(
  search: Search,
  grid: Grid,
  sheets: readonly Sheet[],
  hidden: ReadonlySet<number>,
): Candidate | undefined {
  const drafts = placementsOn(search, grid, sheets, hidden)
    .map((placement) => ({ placement, ...extentsOf(placement, grid, search.screens) }))
    .sort((a, b) => b.worth - a.worth);
  let best: { found: Candidate; gain: number; worth: number } | undefined;
  let completed = 0;
  for (const { placement, extents, worth } of drafts) {
    if (completed >= MOST_COMPLETED || (best && worth < best.worth * ENOUGH_SHARE)) break;
    const found = complete({ search, grid, hidden }, placement, extents);
    completed += found ? 1 : 1 / 4;
    if (!found) continue;
    const added = found.matched.filter((cell) => !hidden.has(cell));
    if (!isProved(found, added, grid)) continue;
    const gain = (added.length - found.differing / 4) * (found.hasColours ? 1 : 3 / 4);
    if (!best || gain > best.gain) best = { found, gain, worth };
  }
  return best?.found;
}

function layersOn(
  search: Search,
  grid: Grid,
  sheets: readonly Sheet[],
): { screens: FoundScreen[]; share: number } {
  const screens: FoundScreen[] = [];
  const explained = new Set<number>();
  const detail = countDetail(grid);
  while (screens.length < MOST_LAYERS && explained.size < ENOUGH_SHARE * detail) {
    const found = nextLayer(search, grid, sheets, explained);
    if (!found) break;
    const { options, extent, matched, differing, hasColours, rivals } = found;
    for (const cell of matched) explained.add(cell);
    screens.push({
      options,
      x: grid.x + extent.column * TILE_SIDE,
      y: grid.y + extent.row * TILE_SIDE,
      share: matched.length / detail,
      differing,
      hasColours,
      otherPalettes: rivals,
    });
  }
  return {
    screens: screens.sort((a, b) => b.share - a.share),
    share: explained.size / (detail || 1),
  };
}

function findScreens(search: Search): { screens: FoundScreen[]; share: number } {
  let best = { screens: [] as FoundScreen[], share: 0 };
  for (const { grid, sheets } of bestGrids(search)) {
    const found = layersOn(search, grid, sheets);
    if (found.share * ENOUGH_SHARE > best.share) best = found;
    if (best.share > 1 / 2) break;
  }
  return best;
}

/** Where a ROM has the tiles, maps and palettes that a screenshot shows. */
export function findScreenshot(
  rom: Uint8Array,
  screenshot: ImageInput,
  given: ScreenshotOptions = {},
): ScreenshotParts {
  const bytes = checkBytes("the ROM", rom);
  checkLength("the ROM", bytes.length, MAX_SEARCHED_MIB);
  const machine =
    readOptions(SCREENSHOT_OPTIONS, given).machine ??
    readRomHeader(bytes)?.machine ??
    fail("usage", `the ROM has no header that we know; name its machine with ${option("machine")}`);
  const search = new Search(bytes, checkImage(screenshot), findRomMachine(machine));
  if (countDetail(search.grids[0]) === 0) return { screens: [] };
  const raw = findScreens(search);
  // A stream's literals can pass for a raw part, though never for all of it.
  const isExact = raw.screens.every(({ hasColours, differing }) => hasColours && differing === 0);
  if (raw.share >= ENOUGH_SHARE && isExact) return { screens: raw.screens };
  search.addStreams();
  const all = findScreens(search);
  const { screens } = all.share >= raw.share * ENOUGH_SHARE ? all : raw;
  if (screens.length > 0) return { screens };
  const [likeliest] = bestGrids(search);
  const tiles = likeliest && findTiles(search, likeliest.grid, likeliest.sheets);
  return { screens, ...(tiles && { tiles }) };
}
