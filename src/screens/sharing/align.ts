// Squares that differ only in colour can share a tile, if their sub-palettes have the matching inks
// at the same entries. This folder looks for such an order of entries. ../index.ts has more terms.
//
//   shape      a square with its inks numbered by first appearance; allowed flips count as one
//   ink order  the ink for each of those numbers; a symmetric shape may have several orders
//   pattern    a tile that is not drawn yet: a shape, and the palette entry for each number
//   variants   the patterns in use that have the same shape
//   candidate  a sub-palette, with the patterns that it would give each area that fits it
//   choice     a candidate for each area, and the number of tiles that this takes
//   refit      to lay out one sub-palette (the target) again, to use the tiles of the references
//   proposal   entries for some inks in the target, which would let a square use an existing tile

import type { Settings } from "../options.js";
import { EMPTY, type Plan } from "../plan.js";
import type { Choice, Chooser } from "./choose.js";
import { refit } from "./refit.js";

/** The limit on work, counted as areas times refits. A screen of the usual size needs far less. */
const EFFORT = 5e5;

/** Orders the entries of sub-palettes so that squares which differ only in colour are one tile. */
export class Aligner {
  /** No order of entries needs fewer tiles than there are shapes. */
  readonly bound: number;
  #work = 0;
  readonly #chooser: Chooser;

  constructor(chooser: Chooser) {
    this.#chooser = chooser;
    this.bound = new Set(chooser.squareShapes.map(({ shape }) => shape)).size;
  }

  /** Reorders the entries of a plan. The result never has more tiles than the plan had. */
  align({ palettes, zero }: Plan): Choice {
    const plain = this.#chooser.choose(palettes.map((palette) => this.#chooser.candidate(palette)));
    if (this.isDone(plain) || palettes.length === 1) return plain;
    const chained = this.#polish(this.#chain(plain, zero), zero);
    if (chained.tiles === this.bound) return chained;
    const polished = this.#polish(plain, zero);
    return chained.tiles < polished.tiles ? chained : polished;
  }

  /** While there are too many tiles, adds sub-palettes that serve only to share more of them. */
  extend(choice: Choice, zero: Plan["zero"], reach: Settings["reach"]): Choice {
    const { candidates, tiles } = choice;
    if (tiles <= reach.tiles || candidates.length === reach.palettes) return choice;
    const blank = this.#chooser.candidate(candidates[0].palette.map(() => EMPTY));
    const roomier = { ...choice, candidates: [...candidates, blank] };
    const extended = this.#refit(roomier, candidates.length, new Set(candidates.keys()), zero);
    return extended.tiles < tiles ? this.extend(this.#polish(extended, zero), zero, reach) : choice;
  }

  /** Whether no more tiles can be saved, or no more time is to be spent on it. */
  isDone({ tiles }: Choice): boolean {
    return tiles === this.bound || this.#work > EFFORT;
  }

  /**
   * Refits the sub-palettes one by one, each to those before it. The next is the one that shares
   * most shapes with them. Refitting to all the others at once would copy orders that conflict.
   */
  #chain(start: Choice, zero: Plan["zero"]): Choice {
    const { areas, squareShapes } = this.#chooser;
    const shapes = start.candidates.map(() => new Set<number>());
    start.chosen.forEach((palette, area) => {
      for (const square of areas[area].squares) shapes[palette].add(squareShapes[square].shape);
    });
    const done = new Set<number>();
    const shapesDone = new Set<number>();
    let choice = start;
    while (done.size < shapes.length && !this.isDone(choice)) {
      const shared = shapes.map((own, i) =>
        done.has(i) ? -1 : [...own].filter((shape) => shapesDone.has(shape)).length,
      );
      const next = shared.indexOf(Math.max(...shared));
      if (shared[next] > 0) choice = this.#refit(choice, next, done, zero);
      done.add(next);
      for (const shape of shapes[next]) shapesDone.add(shape);
    }
    return choice;
  }

  /** Refits each sub-palette in turn, until none of them saves a tile. */
  #polish(start: Choice, zero: Plan["zero"]): Choice {
    const all = [...start.candidates.keys()];
    let best = start;
    for (let turn = 0, idle = 0; idle < all.length && !this.isDone(best); turn++, idle++) {
      const target = turn % all.length;
      const next = this.#refit(best, target, new Set(all.toSpliced(target, 1)), zero);
      if (next.tiles >= best.tiles) continue;
      best = next;
      idle = 0;
    }
    return best;
  }

  #refit(choice: Choice, target: number, references: Set<number>, zero: Plan["zero"]): Choice {
    const chooser = this.#chooser;
    this.#work += chooser.areas.length;
    const palette = refit(chooser, choice, target, references, zero);
    if (palette.every((ink, i) => ink === choice.candidates[target].palette[i])) return choice;
    return chooser.choose(choice.candidates.with(target, chooser.candidate(palette)));
  }
}
