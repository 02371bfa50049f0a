import type { PackingProblem } from "./pack-colours.js";

// These were tuned on generated problems with a known answer.
/** One move in this many is made even at a loss. */
const LOSS_EVERY = 20;
/** Weights are scaled down now and then, or old ones would keep the search in one place. */
const DECAY_EVERY = 300;
const DECAY_TO = 0.3;
/** The search starts afresh after this many moves, then after twice as many, three times, ... */
const FIRST_RUN = 1500;

/** New colours for one palette. `profit` is the weight of the sets gained minus that of those lost. */
type Move = { palette: number; colours: number[]; profit: number };

/**
 * Removes palettes from a packing until it has `goal`, or the `effort` is spent. Each set that is
 * left without a palette moves into the one where that costs least, which may evict other sets. A
 * set gains weight while it waits, so the search cannot cycle for long (the breakout method).
 */
export function shrinkPacking(
  problem: PackingProblem,
  start: number[][],
  goal: number,
  effort: number,
): number[][] {
  const { sets, setsWith, capacity } = problem;
  // Work is counted in steps of the inner loops: a clock would make the result depend on the computer.
  let work = 0;
  let seed = 1;
  let palettes: number[][] = [];
  // For each palette, how many colours of each set it lacks.
  let missing: Int32Array[] = [];
  // For each set, how many palettes hold it, and the sum of their numbers. If just one holds it, the
  // sum is that palette's number.
  const holderCount = new Int32Array(sets.length);
  const holderSum = new Int32Array(sets.length);
  const weights = new Float64Array(sets.length);
  // Scratch space, for each colour.
  const cost = new Float64Array(setsWith.length);
  const present = new Uint8Array(setsWith.length);

  /** A number below `bound`, from the same sequence on every run (Park and Miller's). */
  function random(bound: number): number {
    seed = (seed * 48271) % 0x7fffffff;
    return seed % bound;
  }

  /** Notes that a palette has gained (1) or lost (-1) a colour. */
  function note(palette: number, colour: number, change: number): void {
    const lacks = missing[palette];
    for (const set of setsWith[colour]) {
      const wasHeld = lacks[set] === 0;
      lacks[set] -= change;
      if (!wasHeld && lacks[set] > 0) continue;
      holderCount[set] += change;
      holderSum[set] += change * palette;
    }
  }

  function replace(palette: number, colours: number[]): void {
    const old = palettes[palette];
    for (const colour of old) if (!colours.includes(colour)) note(palette, colour, -1);
    for (const colour of colours) if (!old.includes(colour)) note(palette, colour, 1);
    palettes[palette] = colours;
  }

  function load(packing: number[][]): void {
    holderCount.fill(0);
    holderSum.fill(0);
    weights.fill(1);
    palettes = packing.map(() => []);
    missing = packing.map(() => Int32Array.from(sets, (set) => set.length));
    for (const [palette, colours] of packing.entries()) replace(palette, colours);
  }

  /** The sets that no palette holds and, for each palette, those that it alone holds. */
  function findHolders(): { waiting: number[]; dependants: number[][] } {
    const waiting: number[] = [];
    const dependants = palettes.map((): number[] => []);
    for (let set = 0; set < sets.length; set++) {
      if (holderCount[set] === 0) waiting.push(set);
      else if (holderCount[set] === 1) dependants[holderSum[set]].push(set);
    }
    work += sets.length;
    return { waiting, dependants };
  }

  function charge(set: number, sign: number): void {
    for (const colour of sets[set]) cost[colour] += sign * weights[set];
    work += sets[set].length;
  }

  /** Makes room for `set` by dropping, one by one, the colours that the least weight depends on. */
  function tryMove(set: number, palette: number, dependants: number[], waiting: number[]): Move {
    const wanted = sets[set];
    const spare = palettes[palette].filter((colour) => !wanted.includes(colour));
    for (const colour of spare) cost[colour] = 0;
    for (const dependant of dependants) charge(dependant, 1);
    let profit = 0;
    let kept = dependants;
    while (spare.length + wanted.length > capacity) {
      const dropped = spare.reduce((a, b) => (cost[b] < cost[a] ? b : a));
      spare.splice(spare.indexOf(dropped), 1);
      profit -= cost[dropped];
      work += kept.length + spare.length;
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
    work += waiting.length + 50;
    return { palette, colours, profit };
  }

  /** Makes up to `moves` moves, and returns whether every set has found a palette. */
  function run(moves: number): boolean {
    for (let move = 1; move <= moves && work < effort; move++) {
      const { waiting, dependants } = findHolders();
      if (waiting.length === 0) return true;
      const set = waiting[random(waiting.length)];
      const first = random(palettes.length);
      const best = palettes
        .map((_, i) => (first + i) % palettes.length)
        .map((palette) => tryMove(set, palette, dependants[palette], waiting))
        .reduce((a, b) => (b.profit > a.profit ? b : a));
      if (best.profit >= 0 || random(LOSS_EVERY) === 0) replace(best.palette, best.colours);
      for (const other of waiting) if (holderCount[other] === 0) weights[other]++;
      if (move % DECAY_EVERY === 0) weights.set(weights.map((w) => 1 + Math.floor(w * DECAY_TO)));
    }
    return false;
  }

  let best = start;
  for (; best.length > goal; best = palettes) {
    load(best);
    const loads = findHolders().dependants.map((own) => own.length);
    let removed = loads.lastIndexOf(Math.min(...loads));
    for (let moves = FIRST_RUN; ; moves += FIRST_RUN, removed = random(best.length)) {
      if (work >= effort) return best;
      load(best.toSpliced(removed, 1));
      if (run(moves)) break;
    }
  }
  return best;
}
