// Gives each pixel one of a colour panel's inks. Dithering takes only the inks of a pixel's own mix,
// so there are no stray dots, and a colour that the panel cannot reach leaves no error to bleed.

import type { Image } from "../picture/image.js";
import { FULL } from "../picture/rgba.js";
import { applyThresholds, diffuse } from "./dither.js";
import { grainOf, InkMixes } from "./ink-mixes.js";
import { brightnessOf, type Ink, pureInksIn } from "./inks.js";
import { labOf, linearScale } from "./light.js";
import type { Mixing } from "./mixing.js";
import { blueNoise, thresholdAt } from "./thresholds.js";

/** Plain diffusion waits long for a rare ink's first dot, so an ink's distance counts only this much. */
const DISTANCE_WEIGHT = 0.7;
/** It also strings such dots into worms, so the ink that blue noise would take is favoured by this much. */
const NOISE_WEIGHT = 0.1;

/** With no dithering, lightness counts this much beside hue, so that greys take no coloured ink. */
const PLAIN_LIGHTNESS = 0.5;

/** Finds the ink that a colour is meant as: by its pure colour, or by how it looks on the panel. */
function nearestInk(inks: readonly Ink[]): (r: number, g: number, b: number) => number {
  const { amounts } = linearScale();
  const labAt = (r: number, g: number, b: number): number[] =>
    labOf(amounts[r] / FULL, amounts[g] / FULL, amounts[b] / FULL);
  const looks = inks.flatMap(({ pure, light: [r, g, b] }) => [
    labAt(pure.r, pure.g, pure.b),
    labOf(r, g, b),
  ]);
  return (r, g, b) => {
    const lab = labAt(r, g, b);
    let best = 0;
    let least = Infinity;
    for (let i = 0; i < looks.length; i++) {
      const look = looks[i];
      const gap =
        ((lab[0] - look[0]) * PLAIN_LIGHTNESS) ** 2 +
        (lab[1] - look[1]) ** 2 +
        (lab[2] - look[2]) ** 2;
      if (gap >= least) continue;
      least = gap;
      best = i >> 1;
    }
    return best;
  };
}

/** The ink that lies `threshold` of the way through the shares. */
function inkAt(shares: Float64Array, threshold: number): number {
  let found = 0;
  for (let ink = 0, sum = 0; ink < shares.length && sum <= threshold; ink++) {
    if (shares[ink] > 0) found = ink;
    sum += shares[ink];
  }
  return found;
}

/**
 * Takes the same area from each ink of a mix, and makes up the rest in proportion. So a weaker dither
 * loses its sparsest dots first, and ends as the ink with the largest share.
 */
function weaken(shares: Float64Array, strength: number): void {
  let largest = 0;
  for (const share of shares) largest = Math.max(largest, share);
  let sum = 0;
  for (let i = 0; i < shares.length; i++) {
    shares[i] = Math.max(0, shares[i] - largest * (1 - strength) ** 2);
    sum += shares[i];
  }
  for (let i = 0; i < shares.length; i++) shares[i] /= sum;
}

/** Finds each ink's share for the pixel at an offset. The next call overwrites them. */
type SharesAt = (at: number) => Float64Array;

function sharesIn({ data }: Image, inks: readonly Ink[], strength: number): SharesAt {
  const mixes = new InkMixes(inks.map(({ light }) => light));
  const shares = new Float64Array(inks.length);
  const pureInkAt = pureInksIn(data, inks);
  return (at) => {
    // A pure colour asks for its ink alone, so that text and lines stay solid beside a photograph.
    const ink = pureInkAt(at);
    if (ink >= 0) shares.fill(0)[ink] = 1;
    else mixes.find(data[at], data[at + 1], data[at + 2], shares);
    if (strength < 1) weaken(shares, strength);
    return shares;
  };
}

/** Diffuses errors of brightness and of two differences between colours, as `grainOf` gives them. */
function diffuseInks(
  image: Image,
  inks: readonly Ink[],
  mixing: Mixing,
  write: (at: number, ink: number) => void,
): void {
  const sharesAt = sharesIn(image, inks, mixing.strength);
  const grains = Float64Array.from(inks.flatMap(({ light }) => grainOf(light)));
  const noise = blueNoise();
  const wanted = new Float64Array(3);
  const pull = new Float64Array(3);
  // The shares already have the strength in them.
  diffuse(image, { ...mixing, strength: 1 }, (at, error, x, y) => {
    const shares = sharesAt(at);
    const favoured = inkAt(shares, thresholdAt(noise, x, y));
    for (let c = 0; c < 3; c++) {
      let sum = 0;
      for (let ink = 0; ink < shares.length; ink++) sum += shares[ink] * grains[ink * 3 + c];
      wanted[c] = sum;
      pull[c] = error[c] + NOISE_WEIGHT * (grains[favoured * 3 + c] - sum);
    }
    let best = 0;
    let least = Infinity;
    for (let ink = 0; ink < shares.length; ink++) {
      if (shares[ink] === 0) continue;
      let cost = 0;
      for (let c = 0; c < 3; c++) {
        const step = grains[ink * 3 + c] - wanted[c];
        cost += step * (DISTANCE_WEIGHT * step - 2 * pull[c]);
      }
      if (cost >= least) continue;
      least = cost;
      best = ink;
    }
    write(at, best);
    // Solid ink can mend no error, and would only carry it to its far edge.
    if (shares[best] === 1) error.fill(0);
    else for (let c = 0; c < 3; c++) error[c] += wanted[c] - grains[best * 3 + c];
  });
}

/** Replaces the colour of each pixel with the pure colour of an ink. Pixels of alpha 0 are skipped. */
export function ditherInks(image: Image, given: readonly Ink[], mixing: Mixing): void {
  const { data } = image;
  const inks = given.toSorted((a, b) => brightnessOf(a) - brightnessOf(b));
  const write = (at: number, ink: number): void => {
    const { r, g, b } = inks[ink].pure;
    data[at] = r;
    data[at + 1] = g;
    data[at + 2] = b;
  };
  if (mixing.kernel) {
    diffuseInks(image, inks, mixing, write);
  } else if (mixing.thresholds) {
    const sharesAt = sharesIn(image, inks, mixing.strength);
    applyThresholds(image, mixing, mixing.thresholds(), (at, threshold) =>
      write(at, inkAt(sharesAt(at), threshold)),
    );
  } else {
    const nearest = nearestInk(inks);
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] !== 0) write(at, nearest(data[at], data[at + 1], data[at + 2]));
    }
  }
}
