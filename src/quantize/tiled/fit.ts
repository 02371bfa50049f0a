// picture -- train --> sub-palettes, and each area's -- merge, if need be --> tiles -- dither --> indices

import { findMachine } from "../../machines/find.js";
import { greyRamp, luma601 } from "../../palette/colour.js";
import type { Palette } from "../../palette/picture-colours.js";
import type { Image, Indexed } from "../../picture/image.js";
import { grey as evenGrey, FULL, isTransparent, type Rgba } from "../../picture/rgba.js";
import { TileSet } from "../../picture/tile-set.js";
import { chooseColours } from "../choose.js";
import { ColourGrid } from "../colour-grid.js";
import { type Dither, ditheredCopy } from "../dither.js";
import { machineGamut } from "../machine-gamut.js";
import { makeGrey } from "../quantize.js";
import { drawFreely, drawTiled, redrawTiles } from "./draw.js";
import { Merger } from "./merge.js";
import { sampleOf } from "./sample.js";
import { CELL_PIXELS, Scene, shuffled } from "./scene.js";
import { type Colouring, SubPalettes } from "./sub-palettes.js";
import { chooseForAreas, train } from "./train.js";

/** What a screen must keep to. */
export interface TiledTarget {
  readonly machine: string;
  readonly chart?: Palette;
  readonly palettes: number;
  /** Entries in a sub-palette. */
  readonly colours: number;
  /** The side, in tiles, of an area that shares one sub-palette. */
  readonly areaSide: number;
  /** The most tiles beside the `known`, which are there already, as 64 entries each. */
  readonly tiles: number;
  readonly known: readonly Uint8Array[];
  /** Each way to flip a tile, as a mask: pixel `i` becomes pixel `i ^ mask`. */
  readonly mirrors: readonly number[];
  /** The colour for every entry 0. A transparent one keeps that entry for transparent pixels. */
  readonly backdrop?: Rgba;
  /** The entries of the sub-palettes, end to end, if they are not to be chosen. */
  readonly given?: readonly Rgba[];
  readonly dither: Dither;
}

/** More pixels would cost time, and move the colours very little. */
const TRAINING_CELLS = 1280;
const FINE_COLOURS = 32;

function emptyPalettes(scene: Scene, target: TiledTarget): SubPalettes {
  const { backdrop, given, colours } = target;
  const machine = findMachine(target.machine, "screen");
  const gamut = machineGamut(machine, colours, target.chart) ?? new ColourGrid(greyRamp(256));
  const isReserved = [backdrop, given?.[0]].some((colour) => colour && isTransparent(colour));
  const isShared = backdrop !== undefined || !machine.screen.opaque;
  const zero = scene.hasClear || isReserved ? "clear" : isShared ? "shared" : "own";
  // A last sub-palette that has only an entry 0 has no colour of its own.
  const count = given ? Math.max(1, Math.ceil((given.length - 1) / colours)) : target.palettes;
  return new SubPalettes(count, colours, zero, gamut);
}

function fill(palettes: SubPalettes, image: Image, scene: Scene, target: TiledTarget): void {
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
  const sample = sampleOf(
    scene,
    shuffled(scene.areaCount).subarray(0, TRAINING_CELLS / areaSide ** 2),
  );
  if (palettes.filled === size) return;
  if (count > 1 && sample.pixels.length > 0) train(sample, palettes);
  else fillFromWhole(palettes, image, scene);
}

/** Fills the first sub-palette as ff-quantize would. */
function fillFromWhole(palettes: SubPalettes, image: Image, { pixels }: Scene): void {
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
function sortEntries(palettes: SubPalettes, isLightFirst: boolean): void {
  const start = Math.max(palettes.firstFree, palettes.zero === "shared" ? 1 : 0);
  const key = ({ r, g, b }: Rgba): number => (isLightFirst ? -1 : 1) * luma601(r, g, b);
  for (let palette = 0; palette < palettes.count; palette++) {
    const slots = [...Array(palettes.filled).keys()]
      .slice(start)
      .map((entry) => palette * palettes.size + entry);
    const sorted = slots.map((slot) => palettes.colourOf(slot)).sort((a, b) => key(a) - key(b));
    for (const [i, slot] of slots.entries()) palettes.setColour(slot, sorted[i]);
  }
}

/**
 * Dithered cells look like the picture, and not like their nearest entries. So they are compared in
 * one palette of many colours, which no machine need have.
 */
function inFineColours(image: Image, { scene, palettes: real }: Colouring): Colouring {
  const zero = real.zero === "clear" ? "clear" : "own";
  const palettes = new SubPalettes(1, FINE_COLOURS, zero, new ColourGrid(greyRamp(256)));
  fillFromWhole(palettes, image, scene);
  return { scene, palettes, chosen: new Uint8Array(scene.areaCount) };
}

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
function draw(image: Image, colouring: Colouring, target: TiledTarget): Uint8Array {
  const { dither, mirrors, known, tiles } = target;
  const free = drawFreely(colouring, dither);
  if (isWithin(free, target)) return free;
  // Fine colours are also quicker to compare in than a sub-palette of 256, but no known tile has them.
  const isFine =
    known.length === 0 && (dither !== "none" || colouring.palettes.size > FINE_COLOURS);
  const merger = isFine
    ? new Merger(inFineColours(image, colouring), mirrors, colouring.chosen)
    : new Merger(colouring, mirrors);
  const tiling = merger.reduceTo(tiles, known);
  const isFinal = !isFine && dither === "none";
  return drawTiled(isFinal ? tiling : redrawTiles(colouring, tiling, dither, known.length));
}

/** Puts the entries in reading order, as indices into the sub-palettes: those given, or those in use. */
function indexed(
  entries: Uint8Array,
  { scene, palettes, chosen }: Colouring,
  target: TiledTarget,
  behind: Rgba,
): Indexed {
  const { given = [], backdrop } = target;
  const { size, first, zero } = palettes;
  const kept = target.given
    ? [...Array(Math.ceil(given.length / size)).keys()]
    : [...new Set(chosen)].sort((a, b) => a - b);
  const indices = new Uint8Array(entries.length);
  for (let pixel = 0; pixel < entries.length; pixel++) {
    const start = kept.indexOf(chosen[scene.areaOf[pixel >> 6]]) * size;
    indices[scene.placeOf(pixel)] =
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
  const { dither } = target;
  const { grey, screen } = findMachine(target.machine, "screen");
  const image = grey ? { ...picture, data: picture.data.slice() } : picture;
  if (grey) makeGrey(image);
  const scene = new Scene(image, target.areaSide);
  const palettes = emptyPalettes(scene, target);
  // Dithering needs colours that are nearest to no pixel, so choose from a dithered copy.
  const model =
    dither !== "none" && palettes.isCoarse ? ditheredCopy(image, palettes.gamut) : image;
  const modelScene = model === image ? scene : new Scene(model, target.areaSide);
  fill(palettes, model, modelScene, target);
  sortEntries(palettes, screen.lightFirst === true);
  const chosen = new Uint8Array(scene.areaCount);
  chooseForAreas(sampleOf(modelScene, Int32Array.from(chosen.keys())), palettes, chosen);

  const colouring: Colouring = { scene, palettes, chosen };
  const behind = target.backdrop ?? evenGrey(screen.lightFirst ? FULL : 0);
  return indexed(draw(image, colouring, target), colouring, target, behind);
}
