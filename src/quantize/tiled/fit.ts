// Fits a picture to a screen. train.ts chooses the sub-palettes, merge.ts reduces the tiles if there
// are too many, and draw.ts gives each pixel its entry.

import { findMachine } from "../../machines/find.js";
import { darkestFirst } from "../../palette/machine-colours.js";
import type { Palette } from "../../palette/picture-colours.js";
import type { Image, Indexed } from "../../picture/image.js";
import { grey as evenGrey, FULL, isTransparent, type Rgba } from "../../picture/rgba.js";
import { TileSet } from "../../picture/tile-set.js";
import { chooseColours } from "../choose.js";
import { ditheredCopy } from "../dither.js";
import { gridGamut } from "../gamut.js";
import type { Mixing } from "../mixing.js";
import { makeGrey } from "../quantize.js";
import { machineGamut } from "../target.js";
import { CELL_PIXELS, CellPicture, sampleOf, shuffled } from "./cells.js";
import { drawFreely, drawTiled, redrawTiles } from "./draw.js";
import { TileMerger } from "./merge.js";
import { type ColouredCells, WorkingPalettes } from "./sub-palettes.js";
import { chooseForAreas, trainPalettes } from "./train.js";

/** What a screen must keep to. */
interface TiledTarget {
  readonly machine: string;
  readonly chart?: Palette;
  readonly palettes: number;
  /** Entries in a sub-palette. */
  readonly colours: number;
  /** The side, in tiles, of an area that shares one sub-palette. */
  readonly areaSide: number;
  /** The most tiles to add to the `known` ones, each of which is 64 entries. */
  readonly tiles: number;
  readonly known: readonly Uint8Array[];
  /** Each way to flip a tile, as a mask: pixel `i` becomes pixel `i ^ mask`. */
  readonly mirrors: readonly number[];
  /** The colour for every entry 0. A transparent one keeps that entry for transparent pixels. */
  readonly backdrop?: Rgba;
  /** The entries of the sub-palettes, end to end, if they are not to be chosen. */
  readonly given?: readonly Rgba[];
  readonly mixing: Mixing;
}

/** More pixels would cost time, and move the colours very little. */
const TRAINING_CELLS = 1280;
const COMPARISON_COLOURS = 32;

function emptyPalettes(cells: CellPicture, target: TiledTarget): WorkingPalettes {
  const { backdrop, given, colours } = target;
  const machine = findMachine(target.machine, "screen");
  const gamut = machineGamut(machine, colours, target.chart) ?? gridGamut();
  const isReserved = [backdrop, given?.[0]].some((colour) => colour && isTransparent(colour));
  const isShared = backdrop !== undefined || !machine.screen.opaque;
  const zero = cells.hasClear || isReserved ? "clear" : isShared ? "shared" : "own";
  // A last sub-palette that has only an entry 0 has no colour of its own.
  const count = given ? Math.max(1, Math.ceil((given.length - 1) / colours)) : target.palettes;
  return new WorkingPalettes(count, colours, zero, gamut);
}

function fill(
  palettes: WorkingPalettes,
  image: Image,
  cells: CellPicture,
  target: TiledTarget,
): void {
  const { backdrop, given, areaSide } = target;
  const { size, count } = palettes;
  if (given) {
    for (let slot = count * size - 1; slot >= 0; slot--) {
      palettes.setColour(slot, given[Math.min(slot, given.length - 1)]);
    }
    palettes.firstFree = palettes.filled = size;
  }
  if (backdrop && palettes.zero === "shared") {
    palettes.set(0, backdrop.r / 257, backdrop.g / 257, backdrop.b / 257, true);
    palettes.firstFree = palettes.filled = Math.max(palettes.filled, 1);
  }
  if (palettes.filled === size) return;
  const areas = shuffled(cells.areaCount).subarray(0, TRAINING_CELLS / areaSide ** 2);
  const sample = sampleOf(cells, areas);
  if (count > 1 && sample.pixels.length > 0) trainPalettes(sample, palettes);
  else fillFromWhole(palettes, image, cells);
}

/** Fills the first sub-palette as ff-quantize would. */
function fillFromWhole(palettes: WorkingPalettes, image: Image, { pixels }: CellPicture): void {
  const hasOpaque = pixels.some((value, at) => at % 4 === 3 && value !== 0);
  const found = hasOpaque
    ? chooseColours(image, palettes.size - palettes.filled, palettes.gamut)
    : [];
  for (const colour of found) palettes.setColour(palettes.filled++, colour);
  // With too few colours to fill it, the last is repeated.
  const last = palettes.colourOf(Math.max(0, palettes.filled - 1));
  while (palettes.filled < palettes.size) palettes.setColour(palettes.filled++, last);
}

/** Sorts each sub-palette by brightness, so that one tile can serve under several. */
function sortEntries(palettes: WorkingPalettes, isLightFirst: boolean): void {
  const start = Math.max(palettes.firstFree, palettes.zero === "shared" ? 1 : 0);
  const order = (a: Rgba, b: Rgba): number => (isLightFirst ? -1 : 1) * darkestFirst(a, b);
  for (let palette = 0; palette < palettes.count; palette++) {
    const slots = [...Array(palettes.filled).keys()]
      .slice(start)
      .map((entry) => palette * palettes.size + entry);
    const sorted = slots.map((slot) => palettes.colourOf(slot)).sort(order);
    for (const [i, slot] of slots.entries()) palettes.setColour(slot, sorted[i]);
  }
}

/**
 * The picture with one palette of many colours, which the machine need not have. Cells that will be
 * dithered are compared in that, as they will look like the picture and not like their nearest entries.
 */
function inComparisonColours(
  image: Image,
  { cells, palettes: real }: ColouredCells,
): ColouredCells {
  const zero = real.zero === "clear" ? "clear" : "own";
  const palettes = new WorkingPalettes(1, COMPARISON_COLOURS, zero, gridGamut());
  fillFromWhole(palettes, image, cells);
  return { cells, palettes, paletteAt: new Uint8Array(cells.cellCount) };
}

/** Whether cells with these entries need no more tiles than the target allows. */
function isWithin(entries: Uint8Array, { tiles: most, known, mirrors }: TiledTarget): boolean {
  const flipped = new Uint8Array(CELL_PIXELS);
  const words = new Int32Array(flipped.buffer);
  const tiles = new TileSet(words.length);
  for (const tile of known) {
    flipped.set(tile);
    tiles.add(words);
  }
  const limit = tiles.size + most;
  for (let start = 0; start < entries.length && tiles.size <= limit; start += CELL_PIXELS) {
    const isKnown = mirrors.some((mirror) => {
      for (let i = 0; i < CELL_PIXELS; i++) flipped[i] = entries[start + (i ^ mirror)];
      return tiles.find(words) >= 0;
    });
    if (!isKnown) tiles.add(words);
  }
  return tiles.size <= limit;
}

/** The entry of each pixel, cell by cell, in few enough tiles. */
function draw(image: Image, coloured: ColouredCells, target: TiledTarget): Uint8Array {
  const { mixing, mirrors, known, tiles } = target;
  const free = drawFreely(coloured, mixing);
  if (isWithin(free, target)) return free;
  // Comparison colours are also quicker than a sub-palette of 256, but known tiles are not drawn in them.
  const isRecoloured =
    known.length === 0 && (mixing.dithers || coloured.palettes.size > COMPARISON_COLOURS);
  const merger = isRecoloured
    ? new TileMerger(inComparisonColours(image, coloured), mirrors, coloured.paletteAt)
    : new TileMerger(coloured, mirrors);
  const tiling = merger.reduceTo(tiles, known);
  const isFinal = !isRecoloured && !mixing.dithers;
  return drawTiled(isFinal ? tiling : redrawTiles(coloured, tiling, mixing, known.length));
}

/** Turns entries into indices, in reading order. The palette has the given sub-palettes, or those in use. */
function indexed(
  entries: Uint8Array,
  { cells, palettes, paletteAt }: ColouredCells,
  target: TiledTarget,
  behind: Rgba,
): Indexed {
  const { given = [], backdrop } = target;
  const { size, first, zero } = palettes;
  const kept = target.given
    ? [...Array(Math.ceil(given.length / size)).keys()]
    : [...new Set(paletteAt)].sort((a, b) => a - b);
  const indices = new Uint8Array(entries.length);
  for (let pixel = 0; pixel < entries.length; pixel++) {
    const start = kept.indexOf(paletteAt[pixel >> 6]) * size;
    indices[cells.placeOf(pixel)] =
      zero === "shared" && entries[pixel] === 0 ? 0 : start + entries[pixel];
  }
  const colourOf = (palette: number, entry: number): Rgba => {
    const slot = palette * size + entry;
    const isHidden = entry === 0 && zero !== "own";
    const own = isHidden && backdrop && !isTransparent(backdrop) ? backdrop : given.at(slot);
    if (entry < first) return { ...(own ?? behind), a: 0 };
    return { ...(own ?? palettes.colourOf(Math.min(slot, palettes.count * size - 1))), a: FULL };
  };
  return {
    indices,
    palette: kept.flatMap((palette) =>
      Array.from({ length: size }, (_, entry) => colourOf(palette, entry)),
    ),
  };
}

/**
 * A picture of whole tiles, as indices into sub-palettes that keep to the target. The sub-palettes
 * are end to end in the result's palette.
 */
export function fitScreen(picture: Image, target: TiledTarget): Indexed {
  const { mixing } = target;
  const { grey, screen } = findMachine(target.machine, "screen");
  const image = grey ? { ...picture, data: picture.data.slice() } : picture;
  if (grey) makeGrey(image, mixing.scale);
  const cells = new CellPicture(image, target.areaSide);
  const palettes = emptyPalettes(cells, target);
  // Dithering needs colours that are nearest to no pixel, so choose from a dithered copy.
  const model =
    mixing.dithers && palettes.isCoarse ? ditheredCopy(image, palettes.gamut, mixing) : image;
  const modelCells = model === image ? cells : new CellPicture(model, target.areaSide);
  fill(palettes, model, modelCells, target);
  sortEntries(palettes, screen.lightFirst === true);
  const chosen = new Uint8Array(cells.areaCount);
  chooseForAreas(sampleOf(modelCells, Int32Array.from(chosen.keys())), palettes, chosen);

  const paletteAt = Uint8Array.from(cells.areaOf, (area) => chosen[area]);
  const coloured = { cells, palettes, paletteAt };
  const behind = target.backdrop ?? evenGrey(screen.lightFirst ? FULL : 0);
  return indexed(draw(image, coloured, target), coloured, target, behind);
}
