// Gives each pixel one of a gamut's colours. The nearest colour is always judged in sRGB, which is
// close to how the eye judges it. Errors are added up on the scale that the mixing names.

import { NearestColour } from "../palette/nearest.js";
import type { Image } from "../picture/image.js";
import type { Rgba } from "../picture/rgba.js";
import type { SheetOptions } from "../picture/sheet.js";
import type { Size } from "../picture/size.js";
import { clampChannel, type Gamut, slackOf } from "./gamut.js";
import type { Scale } from "./light.js";
import { type Mixing, mixingFor } from "./mixing.js";
import { type Thresholds, thresholdAt } from "./thresholds.js";

/** No kernel reaches further than this in any direction. */
const MAX_SPREAD = 2;

/** A part of a picture that is dithered as if it were the whole. */
interface Region extends Size {
  /** The number of its first pixel. */
  readonly start: number;
}

/** Where the cells along one side start and end, and the side's own ends. */
function cutsAlong(length: number, cell: number, { gap = 0, margin = 0 }: SheetOptions): number[] {
  const cuts = new Set([0]);
  for (let at = margin; at + cell <= length; at += cell + gap) cuts.add(at).add(at + cell);
  return [...cuts.add(length)];
}

/** Each cell of a sheet, and each piece between them. A picture that is no sheet is one region. */
function* regionsOf(image: Size, { sheet = {} }: Mixing): Generator<Region> {
  const [xs, ys] = (["width", "height"] as const).map((side) =>
    cutsAlong(image[side], sheet.cell?.[side] ?? Infinity, sheet),
  );
  for (let row = 1; row < ys.length; row++) {
    for (let column = 1; column < xs.length; column++) {
      const [left, top] = [xs[column - 1], ys[row - 1]];
      yield { start: top * image.width + left, width: xs[column] - left, height: ys[row] - top };
    }
  }
}

/**
 * Decides the pixel whose channels start at `at`, which is at `x`, `y` in its region. `error` has the
 * three numbers that its neighbours have passed to it, and must get those that it passes on.
 */
type Decide = (at: number, error: Float64Array, x: number, y: number) => void;

function diffuseRegion(image: Image, region: Region, mixing: Mixing, decide: Decide): void {
  const { data } = image;
  const { start, width, height } = region;
  const { kernel = [], scale, strength, isSerpentine } = mixing;
  // Linear light is asked for to keep tones true, so there no kernel may drop a part of the error.
  const whole = scale.isLinear ? kernel.reduce((sum, [, , part]) => sum + part, 0) : 1;
  const parts = Float64Array.from(kernel, ([, , part]) => (part / whole) * strength);
  const stride = (width + 2 * MAX_SPREAD) * 3;
  const carried = new Float32Array(stride * (MAX_SPREAD + 1));
  const error = new Float64Array(3);
  for (let y = 0; y < height; y++) {
    const way = isSerpentine && y % 2 === 1 ? -1 : 1;
    const offsets = Int32Array.from(kernel, ([ahead, down]) => down * stride + ahead * way * 3);
    for (let x = way > 0 ? 0 : width - 1; x >= 0 && x < width; x += way) {
      const at = (start + y * image.width + x) * 4;
      if (data[at + 3] === 0) continue;
      const here = (x + MAX_SPREAD) * 3;
      error[0] = carried[here];
      error[1] = carried[here + 1];
      error[2] = carried[here + 2];
      decide(at, error, x, y);
      const first = error[0];
      const second = error[1];
      const third = error[2];
      for (let i = 0; i < offsets.length; i++) {
        const there = here + offsets[i];
        carried[there] += first * parts[i];
        carried[there + 1] += second * parts[i];
        carried[there + 2] += third * parts[i];
      }
    }
    carried.copyWithin(0, stride).fill(0, stride * MAX_SPREAD);
  }
}

/** Error diffusion, over the pixels whose alpha is not 0. */
export function diffuse(image: Image, mixing: Mixing, decide: Decide): void {
  for (const region of regionsOf(image, mixing)) diffuseRegion(image, region, mixing, decide);
}

/** Ordered dithering: shows `decide` each pixel whose alpha is not 0, with its threshold. */
export function applyThresholds(
  image: Image,
  mixing: Mixing,
  thresholds: Thresholds,
  decide: (at: number, threshold: number) => void,
): void {
  const { data } = image;
  for (const { start, width, height } of regionsOf(image, mixing)) {
    for (let y = 0; y < height; y++) {
      for (let x = 0, at = (start + y * image.width) * 4; x < width; x++, at += 4) {
        if (data[at + 3] !== 0) decide(at, thresholdAt(thresholds, x, y));
      }
    }
  }
}

/** Cuts down the error that the pixel at an offset accepts from its neighbours. */
type Limit = (at: number, error: Float64Array) => void;

function within(error: number, most: number): number {
  return Math.max(-most, Math.min(error, most));
}

/** Allows a step of `maxCarried` up or down from the pixel's own value. */
function stepLimit(data: Uint16Array, maxCarried: number, { amounts, isLinear }: Scale): Limit {
  const stepFrom = (value: number): number =>
    Math.max(
      amounts[clampChannel(Math.round(value + maxCarried))] - amounts[value],
      amounts[value] - amounts[clampChannel(Math.round(value - maxCarried))],
    );
  return (at, error) => {
    for (let i = 0; i < 3; i++) {
      error[i] = within(error[i], isLinear ? stepFrom(data[at + i]) : Math.fround(maxCarried));
    }
  };
}

/** A longer list would be slow to compare with itself, and leaves small errors anyway. */
const MAX_COMPARED = 256;
/** A mix in three dimensions needs a colour and this many others. */
const NEIGHBOURS = 3;
/** A pixel that is far from all the colours may carry this many times its distance. */
const FAR_ERRORS = 4;

/**
 * In linear light, the error that a bright area leaves outweighs the dark pixels beside it, and would
 * bleed far into them. So a pixel accepts only what it takes to mix the colours that are near its own.
 */
function neighbourLimit(data: Uint16Array, colours: readonly Rgba[], { amounts }: Scale): Limit {
  const search = new NearestColour(colours);
  const channels = colours.map(({ r, g, b }) => [r, g, b]);
  const spans = channels.map((own) => {
    const gapTo = (other: number[]): number =>
      Math.hypot(...other.map((value, i) => value - own[i]));
    const byGap = channels
      .map((other) => ({ other, gap: gapTo(other) }))
      .sort((a, b) => a.gap - b.gap);
    const near = byGap.slice(0, NEIGHBOURS + 1);
    return own.map((value, i) =>
      Math.max(...near.map(({ other }) => Math.abs(amounts[other[i]] - amounts[value]))),
    );
  });
  return (at, error) => {
    const nearest = search.find(data[at], data[at + 1], data[at + 2]);
    for (let i = 0; i < 3; i++) {
      const gap = Math.abs(amounts[data[at + i]] - amounts[channels[nearest][i]]);
      error[i] = within(error[i], Math.max(spans[nearest][i], FAR_ERRORS * gap));
    }
  };
}

function limitFor(
  data: Uint16Array,
  { maxCarried, colours }: Gamut,
  scale: Scale,
): Limit | undefined {
  if (maxCarried !== undefined) return stepLimit(data, maxCarried, scale);
  const isNeeded = scale.isLinear && colours && colours.length <= MAX_COMPARED;
  return isNeeded ? neighbourLimit(data, colours, scale) : undefined;
}

function diffuseColours(image: Image, gamut: Gamut, mixing: Mixing): void {
  const { data } = image;
  const { scale } = mixing;
  const { amounts, values } = scale;
  const slack = slackOf(gamut.size, scale);
  const limit = limitFor(data, gamut, scale);
  diffuse(image, mixing, (at, error) => {
    limit?.(at, error);
    const r = clampChannel(Math.round(amounts[data[at]] + error[0]), slack);
    const g = clampChannel(Math.round(amounts[data[at + 1]] + error[1]), slack);
    const b = clampChannel(Math.round(amounts[data[at + 2]] + error[2]), slack);
    gamut.nearest(
      values[clampChannel(r)],
      values[clampChannel(g)],
      values[clampChannel(b)],
      data,
      at,
    );
    error[0] = r - amounts[data[at]];
    error[1] = g - amounts[data[at + 1]];
    error[2] = b - amounts[data[at + 2]];
  });
}

/** Replaces the colour of each pixel with one of the gamut's. Pixels of alpha 0 are skipped. */
export function dither(image: Image, gamut: Gamut, mixing: Mixing): void {
  const { data } = image;
  if (mixing.kernel) {
    diffuseColours(image, gamut, mixing);
  } else if (mixing.thresholds) {
    const mix = gamut.mixer(mixing);
    applyThresholds(image, mixing, mixing.thresholds(), (at, threshold) =>
      mix(data[at], data[at + 1], data[at + 2], threshold, data, at),
    );
  } else {
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] !== 0) gamut.nearest(data[at], data[at + 1], data[at + 2], data, at);
    }
  }
}

export function ditheredCopy(image: Image, gamut: Gamut, { scale, strength }: Mixing): Image {
  const copy = { ...image, data: image.data.slice() };
  dither(copy, gamut, { ...mixingFor({ dither: "floyd-steinberg" }), scale, strength });
  return copy;
}
