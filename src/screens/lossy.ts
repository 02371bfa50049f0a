// Changes any pictures into some that the machine can show, and builds those.

import { FarbkitError } from "../io/error.js";
import { option } from "../io/wording.js";
import { greyRamp } from "../palette/colour.js";
import { levelsOf, widenMachineArt } from "../palette/machine-colours.js";
import type { Image } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { indexedReader } from "../picture/raster.js";
import { FULL, isTransparent, OPAQUE, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { fitScreen } from "../quantize/index.js";
import { type BuiltScreen, type BuiltScreens, buildScreens } from "./build.js";
import { atPicture, type ScreenCells, type ScreenInput } from "./cells.js";
import { usualBackdrop } from "./colours.js";
import { flipMask, type Hardware, TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import { usableEntries } from "./read-tiles.js";
import { mapSizeOf, type ScreenEncodeSettings } from "./settings.js";
import { Strip } from "./strip.js";
import { roomBesideMap } from "./video-memory.js";

/** A picture of whole cells in memory, where it can be read more than once. */
interface HeldInput extends ScreenInput {
  readonly image: Image;
}

export function hold(input: ScreenInput): HeldInput {
  return { ...input, image: atPicture(input, () => input.picture.readImage()) };
}

export function fromStart(held: HeldInput): ScreenInput {
  return { ...held, picture: indexedReaderOf(held.image) };
}

/** As `buildScreens`, but it changes the pictures as little as will make them fit. */
export function buildLossyScreens(
  inputs: readonly ScreenInput[],
  general: ScreenEncodeSettings,
  sharesTiles: boolean,
): BuiltScreen[] {
  const { machine, options, lacksSecondMap, warn } = general;
  const held = inputs.map(hold);
  const tileLimit = Math.min(general.tileLimit, options.maxTiles ?? Infinity);
  const settings = { ...general, tileLimit };
  const warnings: string[] = [];
  const later = { ...settings, warn: (text: string) => warnings.push(text) };
  let built = tryUnchanged(held, later, sharesTiles);
  if (built) {
    for (const text of warnings) warn(text);
  } else {
    const wayOut = `add ${option("attributes", "FILE")} for a better likeness`;
    if (lacksSecondMap) warn(`a ${machine.name} map alone has one sub-palette; ${wayOut}`);
    // The fitted pictures already have the given colours and backdrop in their palette.
    const asTheyAre = { ...settings, givenColours: undefined, backdrop: undefined };
    const fitted = sharesTiles ? fitPictures(held, settings) : fitWithOwnTiles(held, settings);
    built = buildScreens(fitted, asTheyAre, sharesTiles);
  }
  return built.screens.map((screen, i) => ({
    ...screen,
    ...held[i].size,
    psnr: psnrOf(held[i], built.picture.screens[i], built, machine),
  }));
}

/** Whether the opaque pixels have at most `most` colours. It is a quick way to tell a photograph. */
function hasFewColours(inputs: readonly HeldInput[], most: number): boolean {
  const seen = new Set<number>();
  for (const { data } of inputs.map(({ image }) => image)) {
    for (let at = 0; at < data.length && seen.size <= most; at += 4) {
      if (data[at + 3] >= OPAQUE)
        seen.add((data[at] * 0x10000 + data[at + 1]) * 0x10000 + data[at + 2]);
    }
  }
  return seen.size <= most;
}

/** Builds the pictures as they are. Undefined if they do not fit, or if two colours become one. */
function tryUnchanged(
  held: readonly HeldInput[],
  settings: ScreenEncodeSettings,
  sharesTiles = true,
): BuiltScreens | undefined {
  if (!hasFewColours(held, settings.paletteLimit * settings.machine.colours)) return undefined;
  try {
    const inputs = held.map(fromStart);
    const built = buildScreens(inputs, settings, sharesTiles);
    return built.picture.narrower.merged ? undefined : built;
  } catch (error) {
    if (error instanceof FarbkitError) return undefined;
    throw error;
  }
}

/**
 * The palettes that must not change: the user's, or the pictures' own if their only fault is too many
 * tiles, or a grey machine's usual shades.
 */
function fixedColours(
  held: readonly HeldInput[],
  settings: ScreenEncodeSettings,
): readonly Rgba[] | undefined {
  const { machine, givenColours, backdrop } = settings;
  if (givenColours) return usableEntries(givenColours, settings);
  const options = { ...settings.options, addTiles: true };
  const whole = held.map((one) => ({ ...one, size: one.image }));
  const own = tryUnchanged(whole, { ...settings, options, tileLimit: Infinity, warn() {} });
  if (own) return own.palettes.entries.map((entry) => own.picture.narrower.widen(entry));
  const isUsual = machine.grey && (!backdrop || isTransparent(backdrop));
  return isUsual ? greyRamp(machine.colours).reverse() : undefined;
}

/** How many tiles to merge down to, so that each picture's map fits beside them. */
export function roomForTiles(sizes: readonly Size[], settings: ScreenEncodeSettings): number {
  const { machine, options, tileLimit } = settings;
  if (tileLimit === Infinity) return tileLimit;
  // If the base tile leaves no room at all, merging cannot help: a warning says to change the base.
  return sizes.reduce(
    (least, size) => Math.min(least, roomBesideMap(mapSizeOf(size, machine), settings) || Infinity),
    Math.min(tileLimit, options.maxTiles ?? Infinity),
  );
}

/** Chooses the palettes for all the pictures, and then fits each to the machine's tiles by itself. */
function fitWithOwnTiles(
  held: readonly HeldInput[],
  settings: ScreenEncodeSettings,
): ScreenInput[] {
  const unmerged = { ...settings, options: { ...settings.options, keepDuplicates: true } };
  const givenColours = fitPictures(held, unmerged)[0].picture.indexed?.palette;
  return held.flatMap((one) => fitPictures([one], { ...settings, givenColours }));
}

/**
 * Indexed pictures that look like these, and together keep to the machine's palettes and tiles. They
 * keep their padding, because to blank that would make tiles differ again that have been merged.
 */
function fitPictures(held: readonly HeldInput[], settings: ScreenEncodeSettings): ScreenInput[] {
  const { machine, givenTiles = new Uint8Array(), options } = settings;
  const backdrop = settings.backdrop ?? usualBackdrop(machine);
  const { name, colours, areaSide, words } = machine;
  const { keepDuplicates, addTiles = true, chart } = options;
  const asShown = (colour: Rgba): Rgba => ({
    ...words.read(words.write([colour]))[0],
    a: colour.a,
  });
  // The quantiser knows only tiles of 8x8. A large one is an area to it, and none is merged.
  const isLarge = machine.cellSide !== TILE_SIDE;
  const given = Array.from({ length: isLarge ? 0 : givenTiles.length / TILE_PIXELS }, (_, i) =>
    givenTiles.subarray(i * TILE_PIXELS, (i + 1) * TILE_PIXELS),
  );
  const known = given.filter((tile) => tile.every((entry) => entry < colours));
  const images = held.map(({ image }) => image);
  const blanks = Number(held.some(({ needsBlank }) => needsBlank));
  const free = addTiles ? roomForTiles(images, settings) - given.length - blanks : 0;
  const room = Math.max(known.length > 0 ? 0 : 1, free);
  const strip = new Strip(images, areaSide * machine.cellSide);
  const { image } = strip;
  const data = widenMachineArt(image.data, levelsOf(words)) ?? image.data;
  const { palette, indices: all } = fitScreen(
    { width: image.width, height: image.height, data },
    {
      machine: name,
      chart,
      palettes: settings.paletteLimit,
      colours,
      areaSide: (areaSide * machine.cellSide) / TILE_SIDE,
      tiles: keepDuplicates || isLarge ? Infinity : room,
      known,
      mirrors: settings.flips.map((flip) => flipMask(flip)),
      backdrop: backdrop && asShown(backdrop),
      given: fixedColours(held, settings)?.map(asShown),
      mixing: { ...settings.mixing, sheet: { cell: strip.cell } },
    },
  );
  return strip.split(all).map((indices, i) => {
    const picture = indexedReader(images[i], { palette, indices });
    return { ...held[i], picture, size: picture };
  });
}

/** In decibels, over the red, green and blue of the opaque pixels that are not padding. */
function psnrOf(
  { image: { width, data }, size }: HeldInput,
  { columns, firstCell }: ScreenCells,
  built: BuiltScreens,
  machine: Hardware,
): number {
  const side = machine.cellSide;
  const { tiles, tileAt, areaAt, narrower } = built.picture;
  const { entries, entryFor, paletteOf } = built.palettes;
  const shown = entries.map((entry, i) =>
    narrower.widen(machine.opaque || i % machine.colours ? entry : entries[0]),
  );
  let [sum, count] = [0, 0];
  for (let y = 0; y < size.height; y++) {
    for (let x = 0, at = y * width * 4; x < size.width; x++, at += 4) {
      if (data[at + 3] < OPAQUE) continue;
      const cell = firstCell + Math.floor(y / side) * columns + Math.floor(x / side);
      const palette = paletteOf[areaAt[cell]];
      const colour = tiles[tileAt[cell]][(y % side) * side + (x % side)];
      const { r, g, b } = shown[palette * machine.colours + (entryFor[palette].get(colour) ?? 0)];
      sum += (data[at] - r) ** 2 + (data[at + 1] - g) ** 2 + (data[at + 2] - b) ** 2;
      count += 3;
    }
  }
  return sum === 0 ? Infinity : 10 * Math.log10((FULL ** 2 * count) / sum);
}
