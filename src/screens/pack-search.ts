import type { PackingProblem } from "./pack-colours.js";

/** The colours of each palette. */
type Packing = number[][];

// These were tuned on generated problems with a known answer.
/** One move in this many is made even at a loss. */
const LOSS_EVERY = 20;
/** Weights are scaled down now and then, or old ones would keep the search in one place. */
const DECAY_EVERY = 300;
const DECAY_TO = 0.3;
/** The search starts afresh after this many moves, then after twice as many, three times, ... */
const FIRST_RUN = 1500;

/** New colours for one palette. `profit` is the weight of the sets gained minus that of those lost. */
interface Move {
  readonly palette: number;
  readonly colours: number[];
  readonly profit: number;
}

/**
 * Removes a palette. Each set that is left without one then moves into the palette where that costs
 * least, which may evict other sets. A set gains weight while it waits, so the search cannot cycle
 * for long (the breakout method).
 */
export class PackingSearch {
  /** Counts steps of the inner loops: a clock would make the result depend on the machine. */
  #work = 0;
  #random = 1;
  #palettes: Packing = [];
  /** For each palette, how many colours of each set it lacks. */
  #missing: Int32Array[] = [];
  /**
   * For each set, how many palettes hold it, and the sum of their numbers. If just one holds it,
   * the sum is that palette's number.
   */
  readonly #holderCount: Int32Array;
  readonly #holderSum: Int32Array;
  readonly #weights: Float64Array;
  /** Scratch space, for each colour. */
  readonly #cost: Float64Array;
  readonly #present: Uint8Array;
  readonly #problem: PackingProblem;

  constructor(problem: PackingProblem) {
    this.#problem = problem;
    this.#holderCount = new Int32Array(problem.sets.length);
    this.#holderSum = new Int32Array(problem.sets.length);
    this.#weights = new Float64Array(problem.sets.length);
    this.#cost = new Float64Array(problem.setsWith.length);
    this.#present = new Uint8Array(problem.setsWith.length);
  }

  /** A packing with one palette fewer, if one is found. `effort` limits the total work of all calls. */
  shrink(packing: Packing, effort: number): Packing | undefined {
    this.#load(packing);
    const loads = this.#findHolders().dependants.map((sets) => sets.length);
    let removed = loads.lastIndexOf(Math.min(...loads));
    for (let moves = FIRST_RUN; this.#work < effort; moves += FIRST_RUN) {
      this.#load(packing.toSpliced(removed, 1));
      if (this.#run(moves, effort)) return this.#palettes;
      removed = this.#pick(packing.length);
    }
    return undefined;
  }

  /** Makes up to `moves` moves, and returns whether every set has found a palette. */
  #run(moves: number, effort: number): boolean {
    const weights = this.#weights;
    for (let move = 1; move <= moves && this.#work < effort; move++) {
      const { waiting, dependants } = this.#findHolders();
      if (waiting.length === 0) return true;
      const set = waiting[this.#pick(waiting.length)];
      const first = this.#pick(this.#palettes.length);
      const best = this.#palettes
        .map((_, i) => (first + i) % this.#palettes.length)
        .map((palette) => this.#tryMove(set, palette, dependants[palette], waiting))
        .reduce((a, b) => (b.profit > a.profit ? b : a));
      if (best.profit >= 0 || this.#pick(LOSS_EVERY) === 0)
        this.#replace(best.palette, best.colours);
      for (const other of waiting) if (this.#holderCount[other] === 0) weights[other]++;
      if (move % DECAY_EVERY === 0)
        weights.set(weights.map((old) => 1 + Math.floor(old * DECAY_TO)));
    }
    return false;
  }

  #load(packing: Packing): void {
    this.#holderCount.fill(0);
    this.#holderSum.fill(0);
    this.#weights.fill(1);
    this.#palettes = packing.map(() => []);
    this.#missing = packing.map(() => Int32Array.from(this.#problem.sets, (set) => set.length));
    for (const [palette, colours] of packing.entries()) this.#replace(palette, colours);
  }

  /** The sets that no palette holds and, for each palette, those that it alone holds. */
  #findHolders(): { waiting: number[]; dependants: number[][] } {
    const holderCount = this.#holderCount;
    const holderSum = this.#holderSum;
    const waiting: number[] = [];
    const dependants = this.#palettes.map((): number[] => []);
    for (let set = 0; set < holderCount.length; set++) {
      if (holderCount[set] === 0) waiting.push(set);
      else if (holderCount[set] === 1) dependants[holderSum[set]].push(set);
    }
    this.#work += holderCount.length;
    return { waiting, dependants };
  }

  /** Makes room for `set` by dropping, one by one, the colours that the least weight depends on. */
  #tryMove(set: number, palette: number, dependants: number[], waiting: number[]): Move {
    const cost = this.#cost;
    const present = this.#present;
    const weights = this.#weights;
    const { sets, capacity } = this.#problem;
    const wanted = sets[set];
    const spare = this.#palettes[palette].filter((colour) => !wanted.includes(colour));
    const charge = (dependant: number, sign: number): void => {
      for (const colour of sets[dependant]) cost[colour] += sign * weights[dependant];
      this.#work += sets[dependant].length;
    };
    for (const colour of spare) cost[colour] = 0;
    for (const dependant of dependants) charge(dependant, 1);

    let profit = 0;
    let kept = dependants;
    while (spare.length + wanted.length > capacity) {
      const dropped = spare.reduce((a, b) => (cost[b] < cost[a] ? b : a));
      spare.splice(spare.indexOf(dropped), 1);
      profit -= cost[dropped];
      this.#work += kept.length + spare.length;
      kept = kept.filter((dependant) => {
        if (!sets[dependant].includes(dropped)) return true;
        charge(dependant, -1);
        return false;
      });
    }

    // The newest colours go last, so that a tie in cost drops the oldest.
    const colours = [...spare, ...wanted];
    for (const colour of colours) present[colour] = 1;
    for (const other of waiting) {
      if (sets[other].every((colour) => present[colour])) profit += weights[other];
    }
    for (const colour of colours) present[colour] = 0;
    this.#work += waiting.length + 50;
    return { palette, colours, profit };
  }

  #replace(palette: number, colours: number[]): void {
    const old = this.#palettes[palette];
    for (const colour of old) if (!colours.includes(colour)) this.#count(palette, colour, -1);
    for (const colour of colours) if (!old.includes(colour)) this.#count(palette, colour, 1);
    this.#palettes[palette] = colours;
  }

  /** Notes that a palette has gained (1) or lost (-1) a colour. */
  #count(palette: number, colour: number, change: number): void {
    const missing = this.#missing[palette];
    for (const set of this.#problem.setsWith[colour]) {
      const wasHeld = missing[set] === 0;
      missing[set] -= change;
      if (!wasHeld && missing[set] > 0) continue;
      this.#holderCount[set] += change;
      this.#holderSum[set] += change * palette;
    }
  }

  /** A number below `bound`, from the same sequence on every run (Park and Miller's). */
  #pick(bound: number): number {
    this.#random = (this.#random * 48271) % 0x7fffffff;
    return this.#random % bound;
  }
}
