// Two ways to code a pixel that is like none of its neighbours. Drawn art takes it from a small
// palette; in a photograph it is close to them in value.

import { RGB565_DEPTH } from "./candidates.js";
import { Tally } from "./odds.js";

const red = (word: number): number => word >> 11;
const green = (word: number): number => (word >> 5) & 63;
const blue = (word: number): number => word & 31;

/** The odds of each distance from 0, where they fall off by a factor of e every `scale` steps. */
function falloff(scale: number): (distance: number) => number {
  const ratio = Math.exp(-1 / scale);
  const odds = Float64Array.from(
    { length: 64 },
    (_, i) => ((1 - ratio) / (1 + ratio)) * ratio ** i,
  );
  return (distance) => odds[Math.abs(distance)];
}

const tint = falloff(5);
const shading = falloff(8);
const hueShift = falloff(3);
const pure = (level: number): number => (level === 0 || level === 31 ? 1 / 4 : 1 / 60);

/**
 * The odds that an artist picks this colour: a muted one, a shade of the one beside it, or a pure
 * one. In drawn art, this is nearly the only evidence for the byte order of RGB565.
 */
function colourOdds(word: number, beside: number): number {
  const [r, g, b] = [red(word), green(word) >> 1, blue(word)];
  const step = g - (green(beside) >> 1);
  const muted = (tint(r - g) * tint(b - g)) / 32;
  const shade =
    shading(step) * hueShift(r - red(beside) - step) * hueShift(b - blue(beside) - step);
  // Halved, as the sixth bit of green is not modelled and may be either value.
  return (0.4 * muted + 0.4 * shade + 0.2 * pure(r) * pure(g) * pure(b)) / 2;
}

/** Codes a colour by how often it has been used. */
export class PaletteCoder {
  readonly #counts: Int32Array;
  #total = 1;
  #used = 1;
  readonly #depth: number;

  constructor(depth: number, first: number) {
    this.#depth = depth;
    this.#counts = new Int32Array(2 ** depth);
    this.#counts[first] = 1;
  }

  /** `a` to `d` are the neighbours. The pixel is none of them, so they get no share of the odds. */
  odds(pixel: number, a: number, b: number, c: number, d: number): number {
    const counts = this.#counts;
    const unused = counts.length - this.#used;
    const fresh = unused > 0 ? 1 + this.#used / 4 : 0;
    let weight = this.#total++ + fresh - counts[a];
    if (b !== a) weight -= counts[b];
    if (c !== a && c !== b) weight -= counts[c];
    if (d !== a && d !== b && d !== c) weight -= counts[d];
    const count = counts[pixel]++;
    if (count > 0) return count / weight;
    this.#used++;
    return (fresh / weight) * (this.#depth === RGB565_DEPTH ? colourOdds(pixel, a) : 1 / unused);
  }
}

/** Learns the odds of differences modulo `levels`. Small ones start out more likely. */
function differences(levels: number): (difference: number) => number {
  const tally = new Tally(
    Array.from({ length: levels }, (_, i) => 6 / (1 + Math.min(i, levels - i)) ** 1.3),
  );
  return (difference) => tally.odds(difference & (levels - 1));
}

/**
 * Returns a function that gives the odds of a pixel from its difference to the mean of `a` and `b`.
 */
export function gradientCoder(depth: number): (pixel: number, a: number, b: number) => number {
  if (depth !== RGB565_DEPTH) {
    const level = differences(2 ** depth);
    return (pixel, a, b) => level(pixel - ((a + b) >> 1));
  }
  const [reds, greens, blues] = [32, 64, 32].map(differences);
  return (pixel, a, b) => {
    // Channels rise and fall together, so red and blue are coded against green.
    const step = green(pixel) - ((green(a) + green(b)) >> 1);
    return (
      greens(step) *
      reds(red(pixel) - ((red(a) + red(b)) >> 1) - (step >> 1)) *
      blues(blue(pixel) - ((blue(a) + blue(b)) >> 1) - (step >> 1))
    );
  };
}
