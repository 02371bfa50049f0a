import { viewOf } from "../../io/bytes.js";
import type { RomTraits } from "../../machines/machine.js";

/** Bytes that hold the address of a place in their ROM, by design or by chance. */
export interface Pointer {
  readonly at: number;
  readonly target: number;
}

/** Smaller numbers are far too common to be taken for addresses, and only a header lies there. */
const LEAST_TARGET = 0x200;

/** The index of the first of `count` items that passes `test`, which all later ones pass too. */
export function firstPassing(count: number, test: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Room for any offset. A target and its pointer's offset share one number, which sorts quickly. */
const OFFSETS = 2 ** 26;

/** A ROM's pointers to aligned places. It has none if its machine has no plain pointers. */
export class Pointers {
  readonly #sorted: Float64Array;

  constructor(bytes: Uint8Array, { pointers, align = 1 }: Partial<RomTraits> = {}) {
    const found: number[] = [];
    const view = viewOf(bytes);
    const { base = 0, bigEndian = false } = pointers ?? {};
    const last = pointers ? bytes.length - 4 : -1;
    const [highest, top] = [bigEndian ? 0 : 3, base >>> 24];
    for (let at = 0; at <= last; at += align) {
      // One byte rules out nearly all.
      if (((bytes[at + highest] - top) & 0xff) >= OFFSETS >> 24) continue;
      const target = view.getInt32(at, !bigEndian) - base;
      if (target >= LEAST_TARGET && target < bytes.length && target % align === 0) {
        found.push(target * OFFSETS + at);
      }
    }
    this.#sorted = Float64Array.from(found).sort();
  }

  /** The first `most` pointers to places from `start` up to `end`, in order of their targets. */
  to(start: number, end: number = start + 1, most: number = Number.POSITIVE_INFINITY): Pointer[] {
    const sorted = this.#sorted;
    const [first, last] = [start, end].map((target) =>
      firstPassing(sorted.length, (i) => sorted[i] >= target * OFFSETS),
    );
    return Array.from(sorted.subarray(first, Math.min(last, first + most)), (both) => ({
      at: both % OFFSETS,
      target: Math.floor(both / OFFSETS),
    }));
  }
}
