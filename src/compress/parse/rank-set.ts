import { highestBit, lowestBit } from "../bits.js";

export const NONE = -1;

/**
 * A set of whole numbers that finds the neighbours of any number. It is a tree of 32-bit words, in
 * which a bit tells whether the word below it has any bit set.
 */
export class RankSet {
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
