/** Far from underflow, whatever odds come next. */
const TINY = 1e-100;

/**
 * The bits that an ideal coder spends on some symbols. Odds are multiplied, as logarithms are slow.
 */
export class Cost {
  #spent = 0;
  #product = 1;

  get bits(): number {
    return this.#spent - Math.log2(this.#product);
  }

  add(odds: number): void {
    this.#product *= odds;
    if (this.#product > TINY) return;
    this.#spent = this.bits;
    this.#product = 1;
  }
}

/** Odds that learn from each symbol that they are asked about. */
export class Tally {
  readonly #counts: Float64Array;
  #total = 0;

  /** `weights` are the counts to start from. */
  constructor(weights: readonly number[]) {
    this.#counts = Float64Array.from(weights);
    this.#total = weights.reduce((sum, weight) => sum + weight);
  }

  odds(symbol: number): number {
    return this.#counts[symbol]++ / this.#total++;
  }
}
