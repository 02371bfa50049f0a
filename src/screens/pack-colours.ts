// Packs sets of colours into as few palettes as possible, with each set wholly in one palette. This
// is known as the pagination problem, and it is NP-hard. A greedy packing comes first, and then a
// local search removes palettes from it until a lower bound is reached or the effort is spent.

import { shrinkPacking } from "./pack-search.js";

/** Counting stops here, as every machine has far fewer palettes. */
export const MAX_COUNTED = 100;

export interface PackingProblem {
  /** The largest first. Colours are numbered from 0. */
  readonly sets: readonly (readonly number[])[];
  /** For each colour, the sets that have it. */
  readonly setsWith: readonly (readonly number[])[];
  /** How many colours fit in a palette. */
  readonly capacity: number;
}

/** Holds the best packing found so far for some sets of colours. */
export class ColourPacker {
  /** No packing has fewer palettes. */
  readonly bound: number;
  /** The caller's colour for each of the problem's numbers. */
  readonly #colours: number[];
  readonly #problem: PackingProblem;
  #packing?: number[][];

  constructor(given: readonly (readonly number[])[], capacity: number) {
    const numbers = new Map<number, number>();
    const numberOf = (colour: number): number =>
      numbers.get(colour) ?? numbers.set(colour, numbers.size).size - 1;
    const sets = given
      .filter((set) => set.length > 0)
      .map((set) => set.map(numberOf))
      .sort((a, b) => b.length - a.length);
    const setsWith = Array.from(numbers, (): number[] => []);
    for (const [i, set] of sets.entries()) for (const colour of set) setsWith[colour].push(i);
    const problem = { sets, setsWith, capacity };
    this.#colours = [...numbers.keys()];
    this.#problem = problem;
    this.#packing = packGreedily(problem);
    this.bound = this.count === 1 ? 1 : Math.max(1, boundByColours(problem), boundBySets(problem));
  }

  /** The number of palettes, or infinity for more than `MAX_COUNTED`. */
  get count(): number {
    return this.#packing?.length ?? Infinity;
  }

  get palettes(): number[][] {
    return (this.#packing ?? []).map((palette) => palette.map((i) => this.#colours[i]));
  }

  /** Looks for fewer palettes, though not for fewer than `goal`. */
  improve(effort: number, goal = 1): void {
    this.#packing &&= shrinkPacking(
      this.#problem,
      this.#packing,
      Math.max(this.bound, goal),
      effort,
    );
  }
}

/**
 * Fills one palette at a time: first with the largest set left, then always with the set that has
 * the greatest share of its colours there already. Gives up past `MAX_COUNTED` palettes.
 */
function packGreedily({ sets, setsWith, capacity }: PackingProblem): number[][] | undefined {
  const sizes = Int32Array.from(sets, (set) => set.length);
  const packing: number[][] = [];
  let left = [...sets.keys()];
  do {
    if (packing.length === MAX_COUNTED) return undefined;
    const palette = new Set<number>();
    const missing = sizes.slice();
    for (let next: number | undefined = left[0]; next !== undefined; ) {
      for (const colour of sets[next]) {
        if (palette.has(colour)) continue;
        palette.add(colour);
        for (const set of setsWith[colour]) missing[set]--;
      }
      next = closest(left, missing, sizes, capacity - palette.size);
    }
    left = left.filter((set) => missing[set] > 0);
    packing.push([...palette]);
  } while (left.length > 0);
  return packing;
}

function closest(
  sets: number[],
  missing: Int32Array,
  sizes: Int32Array,
  room: number,
): number | undefined {
  let best: number | undefined;
  let least = Infinity;
  for (const set of sets) {
    if (missing[set] === 0 || missing[set] > room || missing[set] / sizes[set] >= least) continue;
    best = set;
    least = missing[set] / sizes[set];
  }
  return best;
}

/**
 * A lower bound. One palette holds a colour and only `capacity - 1` others, so a colour that shares
 * sets with more than that needs an entry in several palettes.
 */
function boundByColours({ sets, setsWith, capacity }: PackingProblem): number {
  const seenWith = new Int32Array(setsWith.length).fill(-1);
  let entries = 0;
  for (const [colour, own] of setsWith.entries()) {
    let others = -1;
    for (const set of own) {
      for (const other of sets[set]) {
        if (seenWith[other] !== colour) others++;
        seenWith[other] = colour;
      }
    }
    entries += Math.max(1, Math.ceil(others / (capacity - 1)));
  }
  return Math.ceil(entries / capacity);
}

/** A lower bound. If no two of some sets fit in one palette, each needs its own. */
function boundBySets({ sets, capacity }: PackingProblem): number {
  const apart: ReadonlySet<number>[] = [];
  for (const set of sets) {
    const clashes = (other: ReadonlySet<number>): boolean =>
      set.reduce((size, colour) => size + Number(!other.has(colour)), other.size) > capacity;
    if (apart.every(clashes) && apart.push(new Set(set)) === MAX_COUNTED) break;
  }
  return apart.length;
}
