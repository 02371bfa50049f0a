import { packGreedily } from "./greedy.js";
import { lowerBound, type Packing, poseProblem } from "./problem.js";
import { Search } from "./search.js";

/** Counting stops here, as every machine has far fewer sub-palettes. */
export const MAX_COUNTED = 100;

/** Holds the best packing found so far for some sets of colours. */
export class Packer {
  /** No packing has fewer palettes. */
  readonly bound: number;
  readonly #problem: ReturnType<typeof poseProblem>;
  #packing?: Packing;

  constructor(sets: readonly (readonly number[])[], capacity: number) {
    this.#problem = poseProblem(sets, capacity);
    this.#packing = packGreedily(this.#problem, MAX_COUNTED);
    this.bound = this.count === 1 ? 1 : lowerBound(this.#problem, MAX_COUNTED);
  }

  /** The number of palettes, or infinity for more than `MAX_COUNTED`. */
  get count(): number {
    return this.#packing?.length ?? Infinity;
  }

  get palettes(): number[][] {
    return (this.#packing ?? []).map((palette) => palette.map((i) => this.#problem.names[i]));
  }

  /** Looks for fewer palettes, though not for fewer than `goal`. */
  improve(effort: number, goal = 1): void {
    const search = new Search(this.#problem);
    while (this.#packing && this.count > Math.max(this.bound, goal)) {
      const smaller = search.shrink(this.#packing, effort);
      if (!smaller) return;
      this.#packing = smaller;
    }
  }
}
