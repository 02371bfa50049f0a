// Quantising for a palette whose entries have alpha.
//
// The error of a pixel is that of laying it over black plus that over white. That sum is a plain squared
// distance in four coordinates: the colour laid over mid-grey, and the transparency times √3/2.

import type { Image } from "../picture/image.js";
import { CLEAR, FULL, type Rgba } from "../picture/rgba.js";
import { chooseCentres, histogram } from "./choose.js";
import { dither } from "./dither.js";
import { clampChannel, gridGamut, listGamut, snap } from "./gamut.js";
import { AXES, type Centre, type Constraint, distance } from "./k-means.js";
import type { Mixing } from "./mixing.js";
import type { QuantizeTarget } from "./target.js";

const ALPHA_WEIGHT = Math.sqrt(3) / 2;
/** An entry that lacks less than this part of an even step of alpha is made opaque, for opaque pixels to take. */
const NEARLY_OPAQUE = 0.9;
/** It outweighs any picture, which holds a centre where it is. */
const PINNED = 2 ** 40;

function overGrey(value: number, alpha: number): number {
  return Math.round((value * alpha) / FULL + (FULL - alpha) / 2);
}

function clearnessOf(alpha: number): number {
  return Math.round((FULL - alpha) * ALPHA_WEIGHT);
}

function placeOf({ r, g, b, a }: Rgba): Centre {
  return [overGrey(r, a), overGrey(g, a), overGrey(b, a), clearnessOf(a)];
}

/** Undoes `placeOf`, with an alpha of 8 bits. */
function colourAt([r, g, b, clearness]: Float64Array): Rgba {
  const a = Math.round(clampChannel(FULL - clearness / ALPHA_WEIGHT) / 257) * 257;
  const under = (value: number): number =>
    clampChannel(Math.round(((value - (FULL - a) / 2) * FULL) / a));
  return a === 0 ? CLEAR : { r: under(r), g: under(g), b: under(b), a };
}

function placesOf({ data }: Image): Uint16Array {
  const places = new Uint16Array(data.length);
  for (let at = 0; at < data.length; at += 4) {
    const a = data[at + 3];
    for (let i = 0; i < 3; i++) places[at + i] = overGrey(data[at + i], a);
    places[at + 3] = clearnessOf(a);
  }
  return places;
}

/** Finds the entry that is nearest to a place. */
function searchOf(entries: readonly Rgba[]): (place: Float64Array) => Rgba {
  const places = Float64Array.from(entries.flatMap(placeOf));
  return (place) => {
    let best = 0;
    let least = Infinity;
    for (let i = 0; i < entries.length; i++) {
      const gap = distance(place, 0, places, i * AXES);
      if (gap >= least) continue;
      least = gap;
      best = i;
    }
    return entries[best];
  };
}

function isOpaque({ a }: Rgba): boolean {
  return a === FULL;
}

export function hasAlphaOf({ data }: Image, alpha: number): boolean {
  for (let at = 3; at < data.length; at += 4) if (data[at] === alpha) return true;
  return false;
}

/** Up to `count` entries. Wholly transparent pixels get one of their own, and opaque ones at least one. */
function chooseEntries(image: Image, places: Uint16Array, target: QuantizeTarget): readonly Rgba[] {
  const { count, gamut, softPalette } = target;
  const [hasClear, hasOpaque] = [hasAlphaOf(image, 0), hasAlphaOf(image, FULL)];
  const palette = softPalette && [
    ...softPalette.filter(({ a }) => a > 0),
    ...(hasClear ? [CLEAR] : []),
  ];
  if (palette && palette.length <= count) return palette;

  const levels = gamut ?? gridGamut();
  const opaqueFrom = hasOpaque ? FULL * (1 - NEARLY_OPAQUE / count) : FULL;
  const anyAlpha = (place: Float64Array): Rgba => {
    const colour = colourAt(place);
    if (colour.a === 0) return colour;
    return { ...snap(levels, colour), a: colour.a >= opaqueFrom ? FULL : colour.a };
  };
  const allowed = palette ? searchOf(palette) : anyAlpha;
  const constrain: Constraint = (centres, at) =>
    centres.set(placeOf(allowed(centres.subarray(at, at + AXES))), at);
  const pinned = hasClear ? [...placeOf(CLEAR), PINNED] : [];
  const points = Float64Array.from([...histogram(places, true), ...pinned]);
  const centres = chooseCentres(points, count, constrain, gamut !== undefined);
  const entries = centres.map((centre) => allowed(Float64Array.from(centre)));
  const solid = palette?.filter(isOpaque);
  if (!hasOpaque || entries.some(isOpaque) || solid?.length === 0) return entries;
  const [densest, ...others] = entries.sort((a, b) => b.a - a.a);
  return [snap(solid ? listGamut(solid) : levels, { ...densest, a: FULL }), ...others];
}

/**
 * Changes a picture, in place, to keep to a target whose entries have alpha. Opaque pixels stay opaque,
 * and only they are dithered, since noise in an edge would fray it.
 */
export function reduceWithAlpha(image: Image, target: QuantizeTarget, mixing: Mixing): void {
  const { data } = image;
  const places = placesOf(image);
  const entries = chooseEntries(image, places, target);
  const opaque = entries.filter(isOpaque);
  const isDithered = (at: number): boolean => data[at + 3] === FULL && opaque.length > 0;
  const dithered = { ...image, data: data.slice() };
  for (let at = 0; at < data.length; at += 4) if (!isDithered(at)) dithered.data[at + 3] = 0;
  if (opaque.length > 0) dither(dithered, listGamut(opaque), mixing);

  const search = searchOf(entries);
  const place = new Float64Array(AXES).fill(-1);
  let entry = CLEAR;
  for (let at = 0; at < data.length; at += 4) {
    if (isDithered(at)) {
      for (let i = 0; i < 3; i++) data[at + i] = dithered.data[at + i];
      continue;
    }
    // Most such pixels are in runs of one colour, which need one search.
    let isSame = true;
    for (let i = 0; i < AXES; i++) {
      isSame &&= place[i] === places[at + i];
      place[i] = places[at + i];
    }
    if (!isSame) entry = search(place);
    data[at] = entry.r;
    data[at + 1] = entry.g;
    data[at + 2] = entry.b;
    data[at + 3] = entry.a;
  }
}
