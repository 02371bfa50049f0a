const FLOAT = new Float64Array(1);
const WORDS = new Int32Array(FLOAT.buffer);
FLOAT[0] = 1;
/** The word that has a number's exponent, whatever the machine's byte order. */
const HIGH = WORDS[0] === 0 ? 1 : 0;

const STEPS = 1024;
const LOGS = Float64Array.from({ length: STEPS }, (_, i) => Math.log2(1 + (i + 0.5) / STEPS));

/** The bits that it takes to code a symbol of this probability, to 0.001. `Math.log2` is slow. */
export function bitsFor(probability: number): number {
  FLOAT[0] = probability;
  const high = WORDS[HIGH];
  return 1023 - (high >> 20) - LOGS[(high >> 10) & (STEPS - 1)];
}

/** At first all values are equally likely, with as much weight as this many real ones. */
const FIRST_WEIGHT = 4;
const TOO_LARGE = 1e30;
/** Keeps counts from sinking to the subnormal numbers, which are slow. */
const MIN_COUNT = 1e-9;

/** How often each value has occurred, with recent ones counting for more. */
export class DecayingCounts {
  readonly #counts: Float64Array;
  readonly #growth: number;
  #total = FIRST_WEIGHT;
  /** The share of a count of 1. */
  #unit = 1 / FIRST_WEIGHT;
  /** What the next value adds. Raising this is quicker than shrinking all the old counts. */
  #increment = 1;

  /** A value is remembered for about `memory` calls of `decay`. */
  constructor(values: number, memory: number) {
    this.#counts = new Float64Array(values).fill(FIRST_WEIGHT / values);
    this.#growth = 1 + 1 / memory;
  }

  shareOf(value: number): number {
    return this.#counts[value] * this.#unit;
  }

  add(value: number): void {
    this.#counts[value] += this.#increment;
    this.#total += this.#increment;
  }

  decay(): void {
    this.#increment *= this.#growth;
    if (this.#increment > TOO_LARGE) this.#rescale();
    this.#unit = 1 / this.#total;
  }

  #rescale(): void {
    const counts = this.#counts;
    for (let i = 0; i < counts.length; i++) counts[i] = counts[i] / this.#increment + MIN_COUNT;
    this.#total /= this.#increment;
    this.#increment = 1;
  }
}
