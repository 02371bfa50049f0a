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
import { drawFreely, drawTiled } from "./draw.js";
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
  readonly tiles: number;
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
  palettes.filled = Math.max(palettes.filled, palettes.first + 1);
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

function isWithin(entries: Uint8Array, { tiles: limit, mirrors }: TiledTarget): boolean {
  const flipped = new Uint8Array(CELL_PIXELS);
  const words = new Int32Array(flipped.buffer);
  const tiles = new TileSet(words.length);
  for (let start = 0; start < entries.length && tiles.size <= limit; start += CELL_PIXELS) {
    const isKnown = mirrors.some((mirror) => {
      for (let i = 0; i < CELL_PIXELS; i++) flipped[i] = entries[start + (i ^ mirror)];
      return tiles.find(words) >= 0;
    });
    if (!isKnown) tiles.add(words);
  }
  return tiles.size <= limit;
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
  let entries = drawFreely(colouring, dither);
  if (!isWithin(entries, target)) {
    const merger =
      dither === "none"
        ? new Merger(colouring, target.mirrors)
        : new Merger(inFineColours(image, colouring), target.mirrors, chosen);
    entries = drawTiled(colouring, merger.reduceTo(target.tiles), dither);
  }
  const indices = new Uint8Array(entries.length);
  for (const [pixel, entry] of entries.entries()) {
    indices[scene.placeOf(pixel)] = chosen[scene.areaOf[pixel >> 6]] * palettes.size + entry;
  }
  const behind = target.backdrop ?? target.given?.[0] ?? evenGrey(screen.lightFirst ? FULL : 0);
  const palette = Array.from({ length: palettes.count * palettes.size }, (_, slot) =>
    slot % palettes.size < palettes.first ? { ...behind, a: 0 } : palettes.colourOf(slot),
  );
  return { palette, indices };
}
