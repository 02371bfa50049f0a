import type { Area } from "../areas.js";
import type { Ink } from "../inks.js";
import type { SubPalette } from "../plan.js";
import type { SquareShape } from "./shapes.js";

/** A tile: a shape, and the palette entry for each of its numbers. */
export interface Pattern {
  readonly shape: number;
  readonly entries: readonly number[];
}

/** A sub-palette, and for each area that it holds, the pattern of each of its squares. */
export interface Candidate {
  readonly palette: SubPalette;
  readonly patterns: readonly (readonly number[] | undefined)[];
}

/** A sub-palette for each area. */
export interface Choice {
  readonly candidates: readonly Candidate[];
  readonly chosen: Int32Array;
  /** For each pattern, how many squares use it. A square counts once in each area that has it. */
  readonly users: Int32Array;
  readonly tiles: number;
}

/** Where each ink is in a sub-palette; of equal entries, the first. */
export function entriesOf(palette: SubPalette): Map<Ink, number> {
  return new Map([...palette.entries()].reverse().map(([entry, ink]) => [ink, entry]));
}

/** Works out which tiles sub-palettes would lead to, without drawing any. */
export class Chooser {
  readonly patterns: Pattern[] = [];
  readonly #numbers = new Map<string, number>();

  constructor(
    readonly areas: readonly Area[],
    readonly squareShapes: readonly SquareShape[],
  ) {}

  candidate(palette: SubPalette): Candidate {
    const entryOf = entriesOf(palette);
    const patterns = this.areas.map(({ inks, squares }) =>
      inks.every((ink) => entryOf.has(ink))
        ? squares.map((square) => this.#pattern(this.squareShapes[square], entryOf))
        : undefined,
    );
    return { palette, patterns };
  }

  /**
   * Gives each area the sub-palette that adds the fewest tiles. A tie goes to the one whose new
   * tiles more areas could use.
   */
  choose(candidates: readonly Candidate[]): Choice {
    const users = new Int32Array(this.patterns.length);
    const chosen = new Int32Array(this.areas.length).fill(-1);
    const holders = this.areas.map((): number[] => []);
    const possibleUsers = new Map<number, number[]>();
    for (const [i, { patterns }] of candidates.entries()) {
      patterns.forEach((some, area) => {
        if (!some) return;
        holders[area].push(i);
        for (const pattern of some) {
          if (!possibleUsers.get(pattern)?.push(area)) possibleUsers.set(pattern, [area]);
        }
      });
    }
    const patternsOf = (area: number, candidate = chosen[area]): readonly number[] =>
      candidates[candidate]?.patterns[area] ?? [];
    const settle = (area: number): void => {
      for (const pattern of patternsOf(area)) users[pattern]--;
      let least = Infinity;
      for (const candidate of holders[area]) {
        let cost = 0;
        for (const pattern of patternsOf(area, candidate)) {
          if (users[pattern] === 0) cost += 1 + 1 / (1 + (possibleUsers.get(pattern)?.length ?? 0));
        }
        if (cost >= least) continue;
        least = cost;
        chosen[area] = candidate;
      }
      for (const pattern of patternsOf(area)) users[pattern]++;
    };

    // Areas that fit only one sub-palette go first. Next come those that could share a tile with a
    // settled area, and so on. Settled independently, two areas might store one shape in two ways.
    const areas = [...this.areas.keys()];
    const free = areas.filter((area) => holders[area].length > 1);
    const followed = new Uint8Array(this.patterns.length);
    const spread = (queue: number[]): void => {
      for (const area of queue) {
        if (chosen[area] >= 0) continue;
        settle(area);
        for (const pattern of patternsOf(area)) {
          if (followed[pattern]) continue;
          followed[pattern] = 1;
          for (const user of possibleUsers.get(pattern) ?? []) queue.push(user);
        }
      }
    };
    spread(areas.filter((area) => holders[area].length === 1));
    for (const area of free) spread([area]);
    for (const area of free) settle(area);
    return { candidates, chosen, users, tiles: users.filter((count) => count > 0).length };
  }

  #pattern({ shape, inkOrders }: SquareShape, entryOf: ReadonlyMap<Ink, number>): number {
    let entries: number[] = [];
    let least: string | undefined;
    for (const inks of inkOrders) {
      const these = inks.map((ink) => entryOf.get(ink) ?? 0);
      const key = String.fromCharCode(shape >> 8, shape & 255, ...these);
      if (least !== undefined && least <= key) continue;
      least = key;
      entries = these;
    }
    const key = least ?? "";
    const number = this.#numbers.get(key) ?? this.patterns.push({ shape, entries }) - 1;
    this.#numbers.set(key, number);
    return number;
  }
}
