// Changes any picture into one that the machine can show, and encodes that.

import { FarbkitError } from "../io/error.js";
import { option } from "../io/wording.js";
import { greyRamp } from "../palette/colour.js";
import { levelsOf, widenMachineArt } from "../palette/machine-colours.js";
import type { Image } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { paintFromTable, rasterReader } from "../picture/raster.js";
import type { PixelReader } from "../picture/reader.js";
import { FULL, isTransparent, OPAQUE, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { fitScreen } from "../quantize/index.js";
import { type BuiltScreen, buildScreen, type EncodedScreen } from "./build.js";
import { flipMask, type Hardware, TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import { usableEntries } from "./read-tiles.js";
import { mapSizeOf, type ScreenEncodeSettings } from "./settings.js";
import { roomBesideMap } from "./video-memory.js";

/** `image` is whole tiles, and its pixels outside `size` are padding. */
export function buildLossyScreen(
  image: Image,
  size: Size,
  general: ScreenEncodeSettings,
): EncodedScreen {
  const { machine, options, lacksSecondMap, warn } = general;
  const tileLimit = Math.min(general.tileLimit, options.maxTiles ?? Infinity);
  const settings = { ...general, tileLimit };
  const warnings: string[] = [];
  let built = tryUnchanged(image, size, { ...settings, warn: (text) => warnings.push(text) });
  if (built) {
    for (const text of warnings) warn(text);
  } else {
    const wayOut = `add ${option("attributes", "FILE")} for a better likeness`;
    if (lacksSecondMap) warn(`a ${machine.name} map alone has one sub-palette; ${wayOut}`);
    // The fitted picture already has the given colours and backdrop in its palette. It keeps its
    // padding, because to blank that would make tiles differ again that have been merged.
    const asItIs = { ...settings, givenColours: undefined, backdrop: undefined };
    built = buildScreen(fitPicture(image, settings), image, asItIs);
  }
  return { ...built.screen, psnr: psnrOf(image, size, built, machine) };
}

/** Whether the opaque pixels have at most `most` colours. It is a quick way to tell a photograph. */
function hasFewColours({ data }: Image, most: number): boolean {
  const seen = new Set<number>();
  for (let at = 0; at < data.length && seen.size <= most; at += 4) {
    if (data[at + 3] >= OPAQUE)
      seen.add((data[at] * 0x10000 + data[at + 1]) * 0x10000 + data[at + 2]);
  }
  return seen.size <= most;
}

/** Builds the picture as it is. Undefined if it does not fit, or if two of its colours become one. */
function tryUnchanged(
  image: Image,
  size: Size,
  settings: ScreenEncodeSettings,
): BuiltScreen | undefined {
  if (!hasFewColours(image, settings.paletteLimit * settings.machine.colours)) return undefined;
  try {
    const built = buildScreen(indexedReaderOf(image), size, settings);
    return built.picture.narrower.merged ? undefined : built;
  } catch (error) {
    if (error instanceof FarbkitError) return undefined;
    throw error;
  }
}

/**
 * The palettes that must not change: the user's, or the picture's own if its only fault is too many
 * tiles, or a grey machine's usual shades.
 */
function fixedColours(image: Image, settings: ScreenEncodeSettings): readonly Rgba[] | undefined {
  const { machine, givenColours, backdrop } = settings;
  if (givenColours) return usableEntries(givenColours, settings);
  const options = { ...settings.options, addTiles: true };
  const own = tryUnchanged(image, image, { ...settings, options, tileLimit: Infinity, warn() {} });
  if (own) return own.palettes.entries.map((entry) => own.picture.narrower.widen(entry));
  const isUsual = machine.grey && (!backdrop || isTransparent(backdrop));
  return isUsual ? greyRamp(machine.colours).reverse() : undefined;
}

/** An indexed picture that looks like `image`, and keeps to the machine's palettes and tiles. */
function fitPicture(image: Image, settings: ScreenEncodeSettings): PixelReader {
  const { machine, backdrop, givenTiles = new Uint8Array(), options } = settings;
  const { name, colours, areaSide, words } = machine;
  const { keepDuplicates, addTiles = true, chart, dither = "none" } = options;
  const asShown = (colour: Rgba): Rgba => ({
    ...words.read(words.write([colour]))[0],
    a: colour.a,
  });
  const known = Array.from({ length: givenTiles.length / TILE_PIXELS }, (_, i) =>
    givenTiles.subarray(i * TILE_PIXELS, (i + 1) * TILE_PIXELS),
  );
  // If the base tile leaves no room at all, merging cannot help: a warning says to change the base.
  const limit = Math.min(settings.tileLimit, roomBesideMap(mapSizeOf(image), settings) || Infinity);
  const room = Math.max(known.length > 0 ? 0 : 1, addTiles ? limit - known.length : 0);
  const data = widenMachineArt(image.data, levelsOf(words)) ?? image.data;
  const indexed = fitScreen(
    { width: image.width, height: image.height, data },
    {
      machine: name,
      chart,
      palettes: settings.paletteLimit,
      colours,
      areaSide,
      tiles: keepDuplicates ? Infinity : room,
      known,
      mirrors: settings.flips.map(flipMask),
      backdrop: backdrop && asShown(backdrop),
      given: fixedColours(image, settings)?.map(asShown),
      dither,
    },
  );
  const paint = paintFromTable(indexed.indices, indexed.palette);
  return rasterReader({ width: image.width, height: image.height, indexed, paint });
}

/** In decibels, over the red, green and blue of the opaque pixels within `size`. */
function psnrOf({ width, data }: Image, size: Size, built: BuiltScreen, machine: Hardware): number {
  const { tiles, tileAt, areaAt, columns, narrower } = built.picture;
  const { entries, entryFor, paletteOf } = built.palettes;
  const shown = entries.map((entry, i) =>
    narrower.widen(machine.opaque || i % machine.colours ? entry : entries[0]),
  );
  let [sum, count] = [0, 0];
  for (let y = 0; y < size.height; y++) {
    for (let x = 0, at = y * width * 4; x < size.width; x++, at += 4) {
      if (data[at + 3] < OPAQUE) continue;
      const cell = (y >> 3) * columns + (x >> 3);
      const palette = paletteOf[areaAt[cell]];
      const colour = tiles[tileAt[cell]][(y & 7) * TILE_SIDE + (x & 7)];
      const { r, g, b } = shown[palette * machine.colours + (entryFor[palette].get(colour) ?? 0)];
      sum += (data[at] - r) ** 2 + (data[at + 1] - g) ** 2 + (data[at + 2] - b) ** 2;
      count += 3;
    }
  }
  return sum === 0 ? Infinity : 10 * Math.log10((FULL ** 2 * count) / sum);
}
