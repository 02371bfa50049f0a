/**
 * Pack sets of colours into as few palettes as possible, with each set wholly in one palette. This
 * is known as the pagination problem, and it is NP-hard.
 */
export interface Problem {
  /** The largest first. Colours are numbered from 0. */
  readonly sets: readonly (readonly number[])[];
  /** For each colour, the sets that have it. */
  readonly holders: readonly (readonly number[])[];
  /** The colours that fit in a palette. */
  readonly capacity: number;
}

export type Packing = number[][];

/** Renumbers the colours of `sets` from 0. `names` gives the original colour for each number. */
export function poseProblem(
  sets: readonly (readonly number[])[],
  capacity: number,
): Problem & { readonly names: readonly number[] } {
  const numbers = new Map<number, number>();
  const number = (name: number): number => {
    if (!numbers.has(name)) numbers.set(name, numbers.size);
    return numbers.get(name) ?? 0;
  };
  const numbered = sets
    .filter((set) => set.length > 0)
    .map((set) => set.map(number))
    .sort((a, b) => b.length - a.length);
  const holders = Array.from(numbers, (): number[] => []);
  for (const [i, set] of numbered.entries()) for (const colour of set) holders[colour].push(i);
  return { sets: numbered, holders, capacity, names: [...numbers.keys()] };
}

/**
 * A lower bound. A colour's companions are the colours that share a set with it. One palette holds
 * only `capacity - 1` of them, so a colour with more needs an entry in several palettes.
 */
function boundByCompanions({ sets, holders, capacity }: Problem): number {
  const seenWith = new Int32Array(holders.length).fill(-1);
  let entries = 0;
  for (const [colour, own] of holders.entries()) {
    let companions = -1;
    for (const set of own) {
      for (const other of sets[set]) {
        if (seenWith[other] !== colour) companions++;
        seenWith[other] = colour;
      }
    }
    entries += Math.max(1, Math.ceil(companions / (capacity - 1)));
  }
  return Math.ceil(entries / capacity);
}

/** A lower bound: if no two of some sets fit in one palette, each needs its own. */
function boundByClashes({ sets, capacity }: Problem, enough: number): number {
  const apart: ReadonlySet<number>[] = [];
  for (const set of sets) {
    const clashes = (other: ReadonlySet<number>): boolean =>
      set.reduce((size, colour) => size + Number(!other.has(colour)), other.size) > capacity;
    if (apart.every(clashes) && apart.push(new Set(set)) === enough) break;
  }
  return apart.length;
}

/** No packing has fewer palettes than this. The count may stop at `enough`. */
export function lowerBound(problem: Problem, enough: number): number {
  return Math.max(1, boundByCompanions(problem), boundByClashes(problem, enough));
}
