import { type Arrivals, NEVER } from "./arrivals.js";
import type { Beam } from "./beam.js";

// Effort is counted in bytes compared. Each place earns some, and what easy places save goes to
// hard ones. So data that is hard throughout is searched less deeply, and takes little longer.
const EFFORT_EARNED = 1024;
const MOST_SAVED = 2 ** 23;
const MOST_AT_A_PLACE = 4096;
/** A useless source costs this much more effort, since farther ones seldom do better. */
const EFFORT_OF_A_MISS = 24;

/** How many bytes are compared with one source. */
const LONGEST = 256;
/** A match is tried whole, and at every length up to this. */
const EVERY_LENGTH = 16;

/**
 * Finds the matches that end at a place, at every distance. Most are neither the longest nor the
 * nearest, and are worth having only for a repeat of their distance later on. A match's `source` is
 * the earlier place where its bytes also end.
 */
export class Endings {
  /** For each pair of bytes, the last place that followed it, or 0. */
  readonly #latest = new Int32Array(0x10000);
  /** For each place, the one before that followed the same two bytes. */
  readonly #earlier: Int32Array;
  /** The same, but skipping places that hold the same byte, since the match goes on there. */
  readonly #earlierUnlike: Int32Array;
  /** For how many bytes before each place its last two have repeated. That spares comparing runs. */
  readonly #runs: Int32Array;
  /** By length, the best copy that is no longer: its bits and its start. Valid for one window. */
  readonly #bits = new Int32Array(EVERY_LENGTH + 1).fill(NEVER);
  readonly #starts = new Int32Array(EVERY_LENGTH + 1);
  #saved = MOST_SAVED;
  readonly #data: Uint8Array;
  readonly #windows: readonly number[];
  readonly #arrivals: Arrivals;

  constructor(data: Uint8Array, windows: readonly number[], arrivals: Arrivals) {
    this.#data = data;
    this.#windows = windows;
    this.#arrivals = arrivals;
    this.#runs = new Int32Array(data.length);
    this.#earlier = new Int32Array(data.length);
    this.#earlierUnlike = new Int32Array(data.length);
  }

  /** Gives `beam` the copies that end at `at`, and are within its limit. Places go in order. */
  feed(at: number, beam: Beam): void {
    if (at < 2) return;
    const data = this.#data;
    const windows = this.#windows;
    const arrivals = this.#arrivals;
    const oldest = Math.max(at - windows[windows.length - 1], 1);
    let window = 0;
    let priced = 1;
    let source = this.#link(at);
    let effort = 0;
    const allowed = Math.min(this.#saved, MOST_AT_A_PLACE);
    while (effort < allowed && source >= oldest) {
      const distance = at - source;
      for (; distance > windows[window]; window++) priced = 1;
      const known = Math.min(this.#runs[at], this.#runs[source]);
      const most = Math.min(source, known + LONGEST);
      let length = known;
      while (length < most && data[source - length - 1] === data[at - length - 1]) length++;
      effort += 2 + length - known;

      const short = Math.min(length, EVERY_LENGTH);
      while (priced < short) this.#price(at, distance, ++priced);
      const whole = length > short ? arrivals.bitsWith(at - length, at, distance) : NEVER;
      const bits = Math.min(whole, this.#bits[short]);
      const start = bits === whole ? at - length : this.#starts[short];
      if (bits < beam.limit) beam.add(arrivals.copy(start, at, distance, bits));
      else effort += EFFORT_OF_A_MISS;
      source = this.#unlike(this.#earlier[source], data[at]);
    }
    this.#saved = Math.min(this.#saved - effort + EFFORT_EARNED, MOST_SAVED);
  }

  /** Adds a place to the chains, and returns its nearest source. */
  #link(at: number): number {
    const data = this.#data;
    const pair = (data[at - 2] << 8) | data[at - 1];
    this.#runs[at] = at > 2 && data[at - 1] === data[at - 3] ? this.#runs[at - 1] + 1 : 2;
    this.#earlier[at] = this.#latest[pair];
    this.#earlierUnlike[at] = this.#unlike(this.#earlier[at], data[at]);
    this.#latest[pair] = at;
    return this.#earlierUnlike[at];
  }

  #unlike(source: number, byte: number): number {
    return this.#data[source] === byte ? this.#earlierUnlike[source] : source;
  }

  #price(at: number, distance: number, length: number): void {
    const bits = this.#arrivals.bitsWith(at - length, at, distance);
    const better = bits < this.#bits[length - 1];
    this.#bits[length] = better ? bits : this.#bits[length - 1];
    this.#starts[length] = better ? at - length : this.#starts[length - 1];
  }
}
