import { type Copy, NEVER, type Prices } from "./prices.js";

/**
 * The cheapest known ways to reach each place in the data: one that ends with a copy, and one that
 * ends with literals. Whatever gives its own distance can go on from these two alone.
 */
export class Arrivals {
  /** An empty copy, from which every way starts. */
  readonly origin: Copy;
  readonly #copies: (Copy | undefined)[];
  readonly #copyBits: Int32Array;
  readonly #beforeLiterals: Copy[];
  readonly #literalBits: Int32Array;
  /** The copies after which the cheapest run of literals might yet start, the oldest first. */
  readonly #openers: Copy[];
  readonly #size: number;
  readonly #prices: Prices;

  constructor(size: number, prices: Prices) {
    this.#size = size;
    this.#prices = prices;
    this.origin = {
      start: 0,
      end: 0,
      distance: prices.firstDistance,
      bits: 0,
      previous: undefined,
    };
    this.#copies = new Array(size + 1).fill(undefined);
    this.#copyBits = new Int32Array(size + 1).fill(NEVER);
    this.#beforeLiterals = new Array(size + 1).fill(this.origin);
    this.#literalBits = new Int32Array(size + 1).fill(NEVER);
    this.#openers = [this.origin];
  }

  bestBits(at: number): number {
    return Math.min(this.#copyBits[at], this.#literalBits[at]);
  }

  bestCopy(at: number): Copy | undefined {
    return this.#copies[at];
  }

  /** The size of the stream after a copy that gives its distance. `start` must be settled. */
  bitsWith(start: number, end: number, distance: number): number {
    const afterCopy = this.#takesCopy(start);
    const before = afterCopy ? this.#copyBits[start] : this.#literalBits[start];
    return before + this.#prices.copy(distance, end - start, afterCopy);
  }

  /** The copy for which `bitsWith` gave `bits`. */
  copy(start: number, end: number, distance: number, bits: number): Copy {
    const previous = this.#takesCopy(start) ? this.#copies[start] : this.#beforeLiterals[start];
    return { start, end, distance, bits, previous };
  }

  /** Whether a copy that reaches `end` in so many bits would be the best yet. */
  improves(end: number, bits: number): boolean {
    return bits < this.#copyBits[end];
  }

  record(copy: Copy): void {
    this.#copies[copy.end] = copy;
    this.#copyBits[copy.end] = copy.bits;
  }

  /** Finishes a place, once every copy that ends there has been tried. Places go in order. */
  settle(at: number): void {
    for (const opener of this.#openers) {
      const bits = this.#bitsAfterLiterals(opener, at);
      if (bits > this.#literalBits[at]) continue;
      this.#literalBits[at] = bits;
      this.#beforeLiterals[at] = opener;
    }
    const copy = this.#copies[at];
    if (copy && at < this.#size) this.#open(copy);
  }

  /** The copies of the best way to the end, in order. */
  path(): Copy[] {
    const size = this.#size;
    const copies: Copy[] = [];
    let copy = this.#takesCopy(size) ? this.#copies[size] : this.#beforeLiterals[size];
    for (; copy?.previous; copy = copy.previous) copies.push(copy);
    return copies.reverse();
  }

  /** A copy never costs more after a copy than after literals, so a tie goes to the copy. */
  #takesCopy(at: number): boolean {
    return this.#copyBits[at] <= this.#literalBits[at];
  }

  #bitsAfterLiterals(copy: Copy, end: number): number {
    return copy.bits + this.#prices.literals(copy.end, end);
  }

  #open(copy: Copy): void {
    const openers = this.#openers;
    const from = copy.end + 1;
    for (let last = openers.at(-1); last; last = openers.at(-1)) {
      if (this.#neverLoses(copy, last, from)) openers.pop();
      else if (this.#neverLoses(last, copy, from)) return;
      else break;
    }
    openers.push(copy);
  }

  /** Whether literals after `a` cost no more than after `b`, judged by the first and last ends. */
  #neverLoses(a: Copy, b: Copy, from: number): boolean {
    return (
      this.#bitsAfterLiterals(a, from) <= this.#bitsAfterLiterals(b, from) &&
      this.#bitsAfterLiterals(a, this.#size) <= this.#bitsAfterLiterals(b, this.#size)
    );
  }
}
