// Reduces a picture to few colours. choose.ts picks them, dither.ts gives each pixel one of them, and
// indexing.ts puts them in a palette.

import { fail } from "../io/error.js";
import { type OptionsOf, readOptions } from "../io/options.js";
import { warnerOf } from "../io/wording.js";
import { warnOfZeroAlpha } from "../palette/background.js";
import { isSameRgb, luma601, someAreNear } from "../palette/colour.js";
import {
  transparentIndices,
  warnOfSolidTransparency,
  widenMachineArt,
} from "../palette/machine-colours.js";
import { firstColours, MAX_COLOURS, pictureColours } from "../palette/picture-colours.js";
import { separateShades } from "../palette/shades.js";
import { checkImage, type Image, type ImageInput, stripOf } from "../picture/image.js";
import { indexedOf } from "../picture/indexed.js";
import { FULL, isTransparent, OPAQUE } from "../picture/rgba.js";
import { checkSheetOptions, sheetOf } from "../picture/sheet.js";
import { hasAlphaOf, reduceWithAlpha } from "./alpha.js";
import { chooseColours } from "./choose.js";
import { dither, ditheredCopy } from "./dither.js";
import { type Gamut, listGamut, snap } from "./gamut.js";
import { inOrder, withIndices } from "./indexing.js";
import { ditherInks } from "./ink-dither.js";
import { correctForGreyInks, inMeasuredInks } from "./inks.js";
import type { Scale } from "./light.js";
import { type Mixing, mixingFor } from "./mixing.js";
import {
  MAX_COUNT,
  QUANTIZE_OPTIONS,
  type QuantizeOptions,
  type QuantizeTarget,
  targetFor,
} from "./target.js";

function fits(image: Image, target: QuantizeTarget): boolean {
  const { count, gamut, blends, grey, inks, hasSoftAlpha, softPalette } = target;
  // Measured greys are there to correct the tones, even of a picture that has only the pure ones.
  if (grey && inks) return false;
  const most = Math.min(count, MAX_COLOURS);
  const colours = firstColours([image.data], most + 1);
  if (colours.length > most) return false;
  return colours.every((colour) => {
    if (softPalette && colour.a > 0)
      return softPalette.some((one) => one.a === colour.a && isSameRgb(one, colour));
    const unseen = blends || hasSoftAlpha ? colour.a === 0 : isTransparent(colour);
    if (!gamut || unseen) return true;
    const { r, g, b } = snap(gamut, colour);
    return r === colour.r && g === colour.g && b === colour.b;
  });
}

function hasSeveralClear({ data }: Image): boolean {
  return firstColours([data], MAX_COUNT).filter(isTransparent).length > 1;
}

/** Makes each pixel opaque or transparent black, and returns the number of the latter. */
function hardenAlpha({ data }: Image): number {
  let clear = 0;
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] >= OPAQUE) {
      data[at + 3] = FULL;
    } else {
      data[at] = data[at + 1] = data[at + 2] = data[at + 3] = 0;
      clear++;
    }
  }
  return clear;
}

export function makeGrey({ data }: Image, { greyOf }: Scale): void {
  for (let at = 0; at < data.length; at += 4) {
    data[at] = data[at + 1] = data[at + 2] = greyOf(data[at], data[at + 1], data[at + 2]);
  }
}

function narrowTo(count: number, image: Image, gamut: Gamut | undefined, mixing: Mixing): Gamut {
  if (gamut && gamut.size <= count) return gamut;
  // Dithering also needs colours that are nearest to no pixel, so choose from a dithered copy.
  const sample = gamut && mixing.dithers ? ditheredCopy(image, gamut, mixing) : image;
  return listGamut(chooseColours(sample, count, gamut));
}

/**
 * Game Boy art may be drawn in any four colours. If two of them are nearest to the same shade, this
 * gives each colour the shade that ff2bit's `shades` would, in place. Alpha is already hard.
 */
function keepShadesApart({ data }: Image, target: QuantizeTarget, gamut: Gamut): void {
  const { machine, fixedShades, order, count } = target;
  if (!machine?.grey || !machine.clearAtZero || !fixedShades || !order) return;
  const most = Math.min(count, order.length);
  const all = firstColours([data], most + 1);
  if (all.length > most) return;
  const colours = all.filter((colour) => !isTransparent(colour));
  const nearest = colours.map(({ r, g, b }) => {
    const level = luma601(r, g, b);
    return snap(gamut, { r: level, g: level, b: level, a: FULL }).r;
  });
  if (someAreNear(colours) || new Set(nearest).size === colours.length) return;
  const ramp = { count: order.length, whiteFirst: machine.whiteFirst };
  const shades = separateShades(colours, ramp, all.length - colours.length);
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] === 0) continue;
    const i = colours.findIndex(
      ({ r, g, b }) => r === data[at] && g === data[at + 1] && b === data[at + 2],
    );
    data.fill(order[shades[i]].r, at, at + 3);
  }
}

/** Changes the colours of a picture, in place, to keep to the target. */
function reduce(image: Image, target: QuantizeTarget, mixing: Mixing): void {
  const { grey, inks, blends, hasSoftAlpha } = target;
  const clear = blends || hasSoftAlpha ? 0 : hardenAlpha(image);
  if (clear === image.width * image.height) return;
  const hasClear = hasSoftAlpha ? hasAlphaOf(image, 0) : clear > 0 && !target.oneBit;
  const count = target.count - Number(hasClear);
  if (count === 0) {
    fail("usage", "the picture's transparency takes the one colour; give 2 or more");
  }
  const gamut = (clear > 0 && target.besideClear) || target.gamut;
  if (gamut && !mixing.dithers && !inks) keepShadesApart(image, target, gamut);
  if (grey) makeGrey(image, mixing.scale);
  if (grey && inks) correctForGreyInks(image, inks);
  if (hasSoftAlpha) {
    reduceWithAlpha(image, target, mixing);
    return;
  }
  const chosen = narrowTo(count, image, gamut, mixing);
  const inUse = inks?.filter(({ pure }) => chosen.colours?.some((one) => isSameRgb(one, pure)));
  if (inUse && !grey) ditherInks(image, inUse, mixing);
  else dither(image, chosen, mixing);
}

/**
 * Checks the options at once. The function that it returns may change the picture that it is given,
 * and works out the result's indices only if `needsIndices` is true.
 */
export function quantizing(given: QuantizeOptions): (image: Image, needsIndices: boolean) => Image {
  const options = readOptions(QUANTIZE_OPTIONS, given);
  const { paletteOnly } = options;
  const target = targetFor(options);
  checkSheetOptions(options);
  // A panel has too few inks to show a photograph unmixed, and pure colours stay solid anyway.
  const { dither: method = "floyd-steinberg" } = options;
  const asked = target.inks ? { ...options, dither: method, linear: true } : options;
  const mixing = { ...mixingFor(asked), sheet: options };
  const { machine } = target;
  const warn = warnerOf(options);
  return (image, needsIndices) => {
    const { width, height, data, palette, indices } = image;
    sheetOf({ frames: [{ image }] }, options); // refuses a picture that is not whole cells
    warnOfZeroAlpha(data, warn);
    const shown = widenMachineArt(data, target.levels);
    const isFit = fits({ width, height, data: shown ?? data }, target);
    // Art that fits stays as it was drawn, unless its colours must be those of a given palette.
    if (shown && (!isFit || target.order)) data.set(shown);
    if (!isFit) reduce(image, target, mixing);
    // Only one entry of a console's palette can be transparent.
    else if (needsIndices && !indices && machine?.clearAtZero && hasSeveralClear(image))
      hardenAlpha(image);
    const result = paletteOnly
      ? stripOf(inOrder(pictureColours([data], "the result"), target))
      : { width, height, data };
    const own = palette && indices && !paletteOnly ? { palette, indices } : undefined;
    if (!needsIndices) return result;
    const indexed = withIndices(result, target, warn, own);
    if (machine && indexed.palette && indexed.indices) {
      const clear = transparentIndices({ palette: indexed.palette, indices: indexed.indices });
      warnOfSolidTransparency(machine, clear, warn);
    }
    return indexed;
  };
}

/** A copy of a picture in few colours, with indices if it has up to 256, as ff-quantize makes it. */
export function quantize(given: ImageInput, options: QuantizeOptions = {}): Image {
  const image = checkImage(given);
  const { width, height, data } = image;
  const indexed = indexedOf(image);
  const copy = { width, height, data: data.slice(), ...(indexed && structuredClone(indexed)) };
  return quantizing(options)(copy, true);
}

const DRAW_INKS_OPTIONS = { machine: QUANTIZE_OPTIONS.machine, inks: QUANTIZE_OPTIONS.inks };

export type DrawInksOptions = OptionsOf<typeof DRAW_INKS_OPTIONS>;

/**
 * A quantised picture as a panel will show it, in its measured inks, as `ff-quantize --preview` draws
 * it. If no inks are known, that is the picture as it is.
 */
export function drawInks(given: ImageInput, options: DrawInksOptions): Image {
  const image = checkImage(given);
  const { inks } = targetFor(readOptions(DRAW_INKS_OPTIONS, options));
  return inks ? inMeasuredInks(image, inks) : image;
}
