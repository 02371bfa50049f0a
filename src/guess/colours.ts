// Two ways to code a pixel that equals none of its neighbours. In drawn art it comes from a small
// palette. In a photograph it is close to its neighbours in value.

import { RGB565_DEPTH } from "./candidates.js";
import { SymbolCounts } from "./probability.js";

const red = (word: number): number => word >> 11;
const green = (word: number): number => (word >> 5) & 63;
const blue = (word: number): number => word & 31;

/** A two-sided geometric distribution: it falls by a factor of e every `scale` steps from 0. */
function falloff(scale: number): (distance: number) => number {
  const ratio = Math.exp(-1 / scale);
  const table = Float64Array.from(
    { length: 64 },
    (_, i) => ((1 - ratio) / (1 + ratio)) * ratio ** i,
  );
  return (distance) => table[Math.abs(distance)];
}

const tint = falloff(5);
const shading = falloff(8);
const hueShift = falloff(3);
const pure = (level: number): number => (level === 0 || level === 31 ? 1 / 4 : 1 / 60);

/**
 * The probability that an artist picks this colour: a muted one, a shade of the one beside it, or a
 * pure one. In drawn art, this is nearly the only evidence for the byte order of RGB565.
 */
function colourProbability(word: number, beside: number): number {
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

  /** `a` to `d` are the neighbours. The pixel is none of them, so their colours are excluded. */
  observe(pixel: number, a: number, b: number, c: number, d: number): number {
    const counts = this.#counts;
    const unused = counts.length - this.#used;
    const escapeCount = unused > 0 ? 1 + this.#used / 4 : 0;
    let weight = this.#total++ + escapeCount - counts[a];
    if (b !== a) weight -= counts[b];
    if (c !== a && c !== b) weight -= counts[c];
    if (d !== a && d !== b && d !== c) weight -= counts[d];
    const count = counts[pixel]++;
    if (count > 0) return count / weight;
    this.#used++;
    return (
      (escapeCount / weight) *
      (this.#depth === RGB565_DEPTH ? colourProbability(pixel, a) : 1 / unused)
    );
  }
}

/** Learns the probabilities of differences modulo `levels`. Small ones start out more likely. */
function differences(levels: number): (difference: number) => number {
  const counts = new SymbolCounts(
    Array.from({ length: levels }, (_, i) => 6 / (1 + Math.min(i, levels - i)) ** 1.3),
  );
  return (difference) => counts.observe(difference & (levels - 1));
}

/** Gives a pixel's probability from how far it is from the mean of its neighbours `a` and `b`. */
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
