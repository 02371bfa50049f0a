/** The first odds are even, and weigh as much as this many values. */
const FIRST_WEIGHT = 4;
const TOO_LARGE = 1e30;
/** Keeps counts from sinking to the subnormal numbers, which are slow. */
const DUST = 1e-9;

/** How often each value came lately. */
export class Recent {
  readonly #counts: Float64Array;
  readonly #growth: number;
  #total = FIRST_WEIGHT;
  /** The share of a count of 1. */
  #unit = 1 / FIRST_WEIGHT;
  /** Old counts do not shrink. Each new one is worth more instead, which takes one product. */
  #worth = 1;

  /** A value counts for about `memory` turns. */
  constructor(values: number, memory: number) {
    this.#counts = new Float64Array(values).fill(FIRST_WEIGHT / values);
    this.#growth = 1 + 1 / memory;
  }

  shareOf(value: number): number {
    return this.#counts[value] * this.#unit;
  }

  add(value: number): void {
    this.#counts[value] += this.#worth;
    this.#total += this.#worth;
  }

  endTurn(): void {
    this.#worth *= this.#growth;
    if (this.#worth > TOO_LARGE) this.#rescale();
    this.#unit = 1 / this.#total;
  }

  #rescale(): void {
    const counts = this.#counts;
    for (let i = 0; i < counts.length; i++) counts[i] = counts[i] / this.#worth + DUST;
    this.#total /= this.#worth;
    this.#worth = 1;
  }
}
