/** The price of what a format cannot write. A sum of two or three is still a 32-bit number. */
export const NEVER = 2 ** 28;

/** What things cost, in bits, in a format that can repeat its last distance after literals. */
export interface Prices {
  /** In rising order, the distances after which copies cost more. The last is the farthest. */
  readonly windows: readonly number[];
  /** What a repeat uses before there has been a copy, or 0 if it must wait for one. */
  readonly firstDistance: number;
  readonly shortestRepeat: 1 | 2;
  literals(start: number, end: number): number;
  /** A copy that gives its distance, of two bytes or more. */
  copy(distance: number, length: number, afterCopy: boolean): number;
  repeat(length: number): number;
}

/** A copy. Through `previous` it is also a whole path that writes the data up to its end. */
export interface Copy {
  readonly start: number;
  readonly end: number;
  readonly distance: number;
  /** The size of the stream up to here. */
  readonly bits: number;
  /** The bytes between the end of that copy and the start of this one are literals. */
  readonly previous: Copy | undefined;
}

/**
 * The cheapest known paths to reach each place in the data: one that ends with a copy, and one that
 * ends with literals. A copy that states its own distance needs no other path to follow.
 */
export class Arrivals {
  /** An empty copy, from which every path starts. */
  readonly origin: Copy;
  readonly #copies: (Copy | undefined)[];
  readonly #copyBits: Int32Array;
  readonly #beforeLiterals: Copy[];
  readonly #literalBits: Int32Array;
  /** The copies after which the cheapest run of literals might still start, oldest first. */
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

  /** The copies of the best path to the end, in order. */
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

  /** Whether literals cost no more after `a` than after `b`, at both the first and last end. */
  #neverLoses(a: Copy, b: Copy, from: number): boolean {
    return (
      this.#bitsAfterLiterals(a, from) <= this.#bitsAfterLiterals(b, from) &&
      this.#bitsAfterLiterals(a, this.#size) <= this.#bitsAfterLiterals(b, this.#size)
    );
  }
}
