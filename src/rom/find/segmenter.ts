// The best way to cut a file into plain data and runs of tiles, by Viterbi's algorithm. It has a
// state for each layout at each phase. A phase is an offset modulo the size of a tile.

import type { TileLayout } from "./layout.js";

/** Bytes that take fewer bits as tiles than as plain data. */
export interface TileRun {
  readonly offset: number;
  readonly length: number;
  readonly layout: TileLayout;
  readonly compression?: string;
  /** For a stream: bytes before its true start may pass for a part of it. */
  readonly startsVaguely?: boolean;
  /** The bits that this saves, and their share of what plain data takes. */
  readonly gain: number;
  readonly score: number;
}

/** A way to cut the file up to some offset, as a linked list of runs from the last one back. */
interface Segmentation {
  readonly saved: number;
  readonly last?: TileRun;
  readonly before?: Segmentation;
}

/** For one layout and phase, the best segmentation that ends in a run which is still open. */
interface PhaseState {
  saved: number;
  before: Segmentation;
  offset: number;
  gain: number;
  plain: number;
}

/** The cost in bits of starting a run. It keeps out runs that save a few bits by chance. */
const OPENING_BITS = 100;
/** The cost if the run before has the same layout and phase, and ended within `NEAR` bytes. */
const RESUMING_BITS = 45;
const NEAR = 2048;
/** The cost falls by this for each factor of 2 in the offset, up to the size of a tile. */
const ROUND_BITS = 1.5;
/** It falls by this where the ROM has a pointer to the run, which is the best sign of its phase. */
const POINTER_BITS = 30;

/** An offset past the end of any file. */
const NEVER = 2 ** 30 - 1;

export class Segmenter {
  /** The best segmentation that ends at or before the present offset. */
  #best: Segmentation = { saved: 0 };
  /** Those that end further on, by the offset of their end. */
  readonly #due = new Map<number, Required<Segmentation>>();
  #nextDue = NEVER;
  readonly #streams: TileRun[] = [];
  #nextStream = 0;
  readonly #states: PhaseState[][];
  readonly #layouts: readonly TileLayout[];

  constructor(layouts: readonly TileLayout[]) {
    this.#layouts = layouts;
    const closed = { saved: -Number.MAX_VALUE, before: this.#best, offset: 0, gain: 0, plain: 0 };
    this.#states = layouts.map(({ tileBytes }) =>
      Array.from({ length: tileBytes }, () => ({ ...closed })),
    );
  }

  /** Takes streams, in order, that start at or after the present offset. */
  expectStreams(streams: readonly TileRun[]): void {
    this.#streams.push(...streams);
  }

  /** Moves on to an offset. It must be reached before a tile there is offered. */
  reach(offset: number): void {
    const streams = this.#streams;
    while (this.#nextStream < streams.length && streams[this.#nextStream].offset <= offset) {
      const last = streams[this.#nextStream++];
      this.#settle(last.offset);
      const before = this.#best;
      // Add the cost of restarting a run after the stream. Otherwise a run around it would win.
      this.#offer({ saved: before.saved + last.gain + OPENING_BITS, last, before });
    }
    if (offset >= this.#nextDue) this.#settle(offset);
  }

  /** Takes the best of the segmentations that end by `offset`. */
  #settle(offset: number): void {
    this.#nextDue = NEVER;
    for (const [end, due] of this.#due) {
      if (end > offset) {
        this.#nextDue = Math.min(this.#nextDue, end);
        continue;
      }
      this.#due.delete(end);
      if (due.saved > this.#best.saved) this.#best = due;
    }
  }

  /** Takes bits from every open run, for bytes that are not offered as tiles. */
  chargeRuns(bits: number): void {
    for (const states of this.#states) for (const state of states) state.saved -= bits;
  }

  /** Offers a tile of the layout with this index, which saves `gain` of `plain` bits. */
  offerTile(at: number, index: number, gain: number, plain: number, isTarget: boolean): void {
    const layout = this.#layouts[index];
    const state = this.#states[index][at & (layout.tileBytes - 1)];
    const best = this.#best;
    // Nearly always the state is so far behind that starting a new run would be better.
    const mayOpen = gain > 0 || isTarget;
    if (!mayOpen && state.saved < best.saved - OPENING_BITS) return;
    const opened = mayOpen
      ? best.saved - this.#openingBits(at, layout) + POINTER_BITS * +isTarget
      : state.saved;
    if (opened > state.saved) {
      state.saved = opened;
      state.before = best;
      state.offset = at;
      state.gain = state.plain = 0;
    }
    state.saved += gain;
    state.gain += gain;
    state.plain += plain;
    if (gain <= 0 || state.saved <= best.saved) return;
    const { saved, before, offset } = state;
    const length = at + layout.tileBytes - offset;
    const score = state.gain / state.plain;
    this.#offer({ saved, before, last: { offset, length, layout, gain: state.gain, score } });
  }

  /** The runs of the best segmentation, in order. */
  finish(): TileRun[] {
    this.reach(NEVER);
    const runs: TileRun[] = [];
    for (let cut: Segmentation | undefined = this.#best; cut?.last; cut = cut.before)
      runs.push(cut.last);
    return runs.reverse();
  }

  #openingBits(at: number, layout: TileLayout): number {
    const { tileBytes } = layout;
    const { last } = this.#best;
    const resumes =
      last?.layout === layout &&
      (at - last.offset) % tileBytes === 0 &&
      at - last.offset - last.length < NEAR;
    const roundness = 31 - Math.clz32((at | tileBytes) & -(at | tileBytes));
    return (resumes ? RESUMING_BITS : OPENING_BITS) - ROUND_BITS * roundness;
  }

  #offer(cut: Required<Segmentation>): void {
    const end = cut.last.offset + cut.last.length;
    this.#nextDue = Math.min(this.#nextDue, end);
    const rival = this.#due.get(end);
    // Bytes before a stream can unpack to a tile or two and then continue as that stream does. So
    // of two streams that end together, the one that starts later is taken.
    const isLaterStream = rival?.last.startsVaguely && cut.last.startsVaguely;
    if (isLaterStream || cut.saved > (rival?.saved ?? 0)) this.#due.set(end, cut);
  }
}
