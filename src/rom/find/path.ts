// The best way to cut a file into plain data and regions, by Viterbi's algorithm. A lane is a layout
// at one phase: the tiles at every offset that leaves the same remainder.

import type { Layout } from "./layout.js";

/** Bytes that are better coded as tiles. */
export interface Find {
  readonly offset: number;
  readonly length: number;
  readonly layout: Layout;
  readonly compression?: string;
  /** The bits that this saves, and their share of what plain data takes. */
  readonly gain: number;
  readonly score: number;
}

/** A way to cut the file up to some offset, as a list of finds from the last one back. */
interface Trail {
  readonly saved: number;
  readonly last?: Find;
  readonly before?: Trail;
}

/** The best trail that ends in a region of one lane which is still open. */
interface Lane {
  saved: number;
  before: Trail;
  offset: number;
  gain: number;
  plain: number;
}

/** The bits that a region must save to be worth having. This is what keeps chance finds out. */
const OPENING_BITS = 100;
/** Less if it goes on in the lane of the one before, within this many bytes. */
const RESUMING_BITS = 45;
const NEAR = 2048;
/** And this much less for each power of two in its offset, up to the size of its tiles. */
const ROUND_BITS = 1.5;

export class Path {
  /** The best trail of those that have ended. */
  #best: Trail = { saved: 0 };
  /** Trails that end further on, by their end. */
  readonly #due = new Map<number, Required<Trail>>();
  readonly #lanes: Lane[][];
  readonly #layouts: readonly Layout[];

  constructor(layouts: readonly Layout[]) {
    this.#layouts = layouts;
    const closed = { saved: -Number.MAX_VALUE, before: this.#best, offset: 0, gain: 0, plain: 0 };
    this.#lanes = layouts.map(({ tileBytes }) =>
      Array.from({ length: tileBytes }, () => ({ ...closed })),
    );
  }

  /** Moves on to an offset. Each must be reached in turn, before what starts there is offered. */
  reach(offset: number): void {
    const due = this.#due.get(offset);
    if (!due) return;
    this.#due.delete(offset);
    if (due.saved > this.#best.saved) this.#best = due;
  }

  offerStream(last: Find): void {
    const before = this.#best;
    // It is given what it costs to open a region again after it, or one around it would swallow it.
    this.#offer({ saved: before.saved + last.gain + OPENING_BITS, last, before });
  }

  /** Offers a tile of the layout with this index, which saves `gain` of `plain` bits. */
  offerTile(at: number, index: number, gain: number, plain: number): void {
    const layout = this.#layouts[index];
    const lane = this.#lanes[index][at & (layout.tileBytes - 1)];
    const best = this.#best;
    // Nearly always the lane is so far behind that it would sooner be opened anew.
    if (gain <= 0 && lane.saved < best.saved - OPENING_BITS) return;
    const opened = gain > 0 ? best.saved - this.#openingBits(at, layout) : lane.saved;
    if (opened > lane.saved) {
      lane.saved = opened;
      lane.before = best;
      lane.offset = at;
      lane.gain = lane.plain = 0;
    }
    lane.saved += gain;
    lane.gain += gain;
    lane.plain += plain;
    if (gain <= 0 || lane.saved <= best.saved) return;
    const { saved, before, offset } = lane;
    const length = at + layout.tileBytes - offset;
    const score = lane.gain / lane.plain;
    this.#offer({ saved, before, last: { offset, length, layout, gain: lane.gain, score } });
  }

  /** The finds of the best trail so far, in order. */
  finds(): Find[] {
    const finds: Find[] = [];
    for (let trail: Trail | undefined = this.#best; trail?.last; trail = trail.before)
      finds.push(trail.last);
    return finds.reverse();
  }

  #openingBits(at: number, layout: Layout): number {
    const { tileBytes } = layout;
    const { last } = this.#best;
    const resumes =
      last?.layout === layout &&
      (at - last.offset) % tileBytes === 0 &&
      at - last.offset - last.length < NEAR;
    const roundness = 31 - Math.clz32((at | tileBytes) & -(at | tileBytes));
    return (resumes ? RESUMING_BITS : OPENING_BITS) - ROUND_BITS * roundness;
  }

  #offer(trail: Required<Trail>): void {
    const end = trail.last.offset + trail.last.length;
    const rival = this.#due.get(end);
    // Bytes before a stream can unpack to a tile or two and then fall into step with it. So of
    // two streams with one end, the later is taken.
    const isTruer = rival?.last.compression && trail.last.compression;
    if (isTruer || trail.saved > (rival?.saved ?? 0)) this.#due.set(end, trail);
  }
}
