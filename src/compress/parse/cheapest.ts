// The shortest stream is a shortest path from the start of the data to its end, with an edge for
// each item that could be written: Schuegraf and Heaps, "A comparison of algorithms for data base
// compression by use of fragments as language elements" (1974). It is exact for a method in which
// an item's size does not depend on the items before it.

import { highestBit } from "../bits.js";

/** One way to write some bytes. */
export interface ItemKind {
  /** Its size in the stream is `bits`, and `bitsPerByte` for each byte of data. */
  readonly bits: number;
  readonly bitsPerByte?: number;
  /** It stands for `shortest` to `longest` bytes, in steps of `step`. */
  readonly shortest: number;
  readonly longest: number;
  readonly step?: number;
  /** How long the data lets it be at each place: at most 1 more than at the next. */
  readonly reach?: Int32Array;
}

/**
 * The places where an item of one kind could end, as its start moves back through the data. Only
 * those are kept that are cheaper than all nearer ones, so the farthest is the cheapest. This is
 * the minimum of a sliding window, and it makes long items as quick to weigh as short ones.
 */
export class Ends {
  readonly bits: number;
  readonly bitsPerByte: number;
  readonly #shortest: number;
  readonly #longest: number;
  readonly #reach: Int32Array | undefined;
  /** A ring, whose size is a power of 2. */
  readonly #queue: Int32Array;
  #farthest = 0;
  #next = 0;
  readonly #bitsFrom: Int32Array;

  constructor(kind: ItemKind, bitsFrom: Int32Array) {
    this.#bitsFrom = bitsFrom;
    this.bits = kind.bits;
    this.bitsPerByte = kind.bitsPerByte ?? 0;
    this.#shortest = kind.shortest;
    this.#longest = kind.longest;
    this.#reach = kind.reach;
    this.#queue = new Int32Array(4 << highestBit(Math.min(kind.longest, bitsFrom.length)));
  }

  /** The best end for an item from `start`, or 0 if there can be no such item. */
  cheapest(start: number): number {
    const { bitsPerByte } = this;
    const bitsFrom = this.#bitsFrom;
    const queue = this.#queue;
    const mask = queue.length - 1;
    const room = this.#reach ? this.#reach[start] : bitsFrom.length - 1 - start;
    if (room < this.#shortest) return 0;

    const nearest = start + this.#shortest;
    while (this.#next > this.#farthest) {
      const end = queue[(this.#next - 1) & mask];
      if (bitsFrom[end] + bitsPerByte * (end - nearest) <= bitsFrom[nearest]) break;
      this.#next--;
    }
    queue[this.#next++ & mask] = nearest;
    const last = start + Math.min(room, this.#longest);
    while (queue[this.#farthest & mask] > last) this.#farthest++;
    return queue[this.#farthest & mask];
  }
}

/** Calls `visit` with the items of the shortest stream for `size` bytes, in order. */
export function cheapestItems<K extends ItemKind>(
  size: number,
  kinds: readonly K[],
  visit: (kind: K, start: number, length: number) => void,
): void {
  const bitsFrom = new Int32Array(size + 1);
  const bestEnds = new Int32Array(size);
  const bestKinds = new Uint8Array(size);
  // With a step of 2, odd starts and even ones have different ends.
  const lanes = kinds.map((kind) =>
    Array.from({ length: kind.step ?? 1 }, () => new Ends(kind, bitsFrom)),
  );
  for (let start = size - 1; start >= 0; start--) {
    for (let kind = 0; kind < lanes.length; kind++) {
      const ends = lanes[kind][start % lanes[kind].length];
      const end = ends.cheapest(start);
      if (end === 0) continue;
      const bits = ends.bits + ends.bitsPerByte * (end - start) + bitsFrom[end];
      if (bestEnds[start] !== 0 && bits > bitsFrom[start]) continue;
      bitsFrom[start] = bits;
      bestEnds[start] = end;
      bestKinds[start] = kind;
    }
  }
  for (let start = 0; start < size; start = bestEnds[start]) {
    visit(kinds[bestKinds[start]], start, bestEnds[start] - start);
  }
}
