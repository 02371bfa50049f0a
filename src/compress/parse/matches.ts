// Of the suffixes that start in a window, the two that sort next to the present one share the most
// with it. Each match is at most one byte shorter than it was a step earlier, so comparing takes
// linear time in all, even in long runs: Kasai and others, "Linear-Time Longest-Common-Prefix
// Computation in Suffix Arrays and Its Applications" (2001).

import { highestBit, lowestBit } from "../bits.js";
import { inverse, suffixArray } from "./suffix-array.js";

const NONE = -1;

/**
 * A set of whole numbers that finds the neighbours of any number. It is a tree of 32-bit words, in
 * which a bit tells whether the word below it has any bit set.
 */
class RankSet {
  /** The lowest level first. */
  readonly #levels: Int32Array[] = [];

  /** Members are under `bound`. */
  constructor(bound: number) {
    let words = bound;
    do {
      words = Math.ceil(words / 32);
      this.#levels.push(new Int32Array(words));
    } while (words > 1);
  }

  add(member: number): void {
    const levels = this.#levels;
    for (let level = 0, at = member; level < levels.length; level++, at >>= 5) {
      const word = levels[level][at >> 5];
      levels[level][at >> 5] = word | (1 << (at & 31));
      if (word !== 0) return;
    }
  }

  delete(member: number): void {
    const levels = this.#levels;
    for (let level = 0, at = member; level < levels.length; level++, at >>= 5) {
      levels[level][at >> 5] &= ~(1 << (at & 31));
      if (levels[level][at >> 5] !== 0) return;
    }
  }

  /** The greatest member under `value`, or `NONE`. */
  below(value: number): number {
    const levels = this.#levels;
    for (let level = 0, at = value; level < levels.length; level++, at >>= 5) {
      const word = levels[level][at >> 5] & ~(-1 << (at & 31));
      if (word === 0) continue;
      at = (at & ~31) | highestBit(word);
      while (level > 0) at = (at << 5) | highestBit(levels[--level][at]);
      return at;
    }
    return NONE;
  }

  /** The least member over `value`, or `NONE`. */
  above(value: number): number {
    const levels = this.#levels;
    for (let level = 0, at = value; level < levels.length; level++, at >>= 5) {
      const word = levels[level][at >> 5] & (-2 << (at & 31));
      if (word === 0) continue;
      at = (at & ~31) | lowestBit(word);
      while (level > 0) at = (at << 5) | lowestBit(levels[--level][at]);
      return at;
    }
    return NONE;
  }
}

/** The suffixes of some data in order, which any number of finders can share. */
export class SortedSuffixes {
  readonly starts: Int32Array;
  readonly ranks: Int32Array;

  constructor(readonly data: Uint8Array | Uint16Array) {
    this.starts = suffixArray(new Int32Array(data), 256 ** data.BYTES_PER_ELEMENT);
    this.ranks = inverse(this.starts);
  }
}

/** Steps through the data, and finds the longest match at each place within a range of distances. */
export class MatchFinder {
  length = 0;
  distance = 0;
  #sharedBelow = 0;
  #sharedAbove = 0;
  readonly #window: RankSet;
  readonly #suffixes: SortedSuffixes;
  readonly #nearest: number;
  readonly #farthest: number;

  constructor(suffixes: SortedSuffixes, nearest: number, farthest: number) {
    this.#suffixes = suffixes;
    this.#nearest = nearest;
    this.#farthest = farthest;
    this.#window = new RankSet(suffixes.data.length);
  }

  /** Each place from `nearest` on must be visited, in order. */
  moveTo(at: number): void {
    const { ranks, starts } = this.#suffixes;
    this.#window.add(ranks[at - this.#nearest]);
    if (at > this.#farthest) this.#window.delete(ranks[at - this.#farthest - 1]);

    const below = this.#window.below(ranks[at]);
    const above = this.#window.above(ranks[at]);
    this.#sharedBelow = below === NONE ? 0 : this.#shared(at, starts[below], this.#sharedBelow);
    this.#sharedAbove = above === NONE ? 0 : this.#shared(at, starts[above], this.#sharedAbove);
    this.length = Math.max(this.#sharedBelow, this.#sharedAbove);
    if (this.length === 0) return;
    this.distance = at - starts[this.length === this.#sharedBelow ? below : above];
  }

  #shared(at: number, source: number, aStepEarlier: number): number {
    const { data } = this.#suffixes;
    let length = Math.max(aStepEarlier - 1, 0);
    while (at + length < data.length && data[source + length] === data[at + length]) length++;
    return length;
  }
}

export interface Matches {
  readonly lengths: Int32Array;
  readonly distances: Uint16Array;
}

/** The longest match at every place, for a method in which all distances cost the same. */
export function longestMatches(
  suffixes: SortedSuffixes,
  nearest: number,
  farthest: number,
): Matches {
  const { data } = suffixes;
  const finder = new MatchFinder(suffixes, nearest, farthest);
  const lengths = new Int32Array(data.length);
  const distances = new Uint16Array(data.length);
  for (let at = nearest; at < data.length; at++) {
    finder.moveTo(at);
    lengths[at] = finder.length;
    distances[at] = finder.distance;
  }
  return { lengths, distances };
}

/** For how many bytes from each place the data repeats its first `period` bytes. */
export function runLengths(data: Uint8Array, period: number): Int32Array {
  const lengths = new Int32Array(data.length);
  for (let at = data.length - 1; at >= 0; at--) {
    const goesOn = at + period < data.length && data[at] === data[at + period];
    lengths[at] = goesOn ? lengths[at + 1] + 1 : Math.min(period, data.length - at);
  }
  return lengths;
}
