import { pixelWords, wholePixels } from "../farbfeld/pixel-views.js";
import { HASH_FACTORS } from "./colour-table.js";

const SLOT_BITS = 14;
const { imul } = Math;
const [FIRST_FACTOR, SECOND_FACTOR] = HASH_FACTORS;

/** Fills indices from `to` on, for the `count` pixels from `from` on. */
type LookUp = (from: number, to: number, count: number) => void;

/**
 * Looks pixels up in a two-way cache, and asks `decide` only about those that are not in it.
 * The buffers are bound here, once, because V8 then compiles the loop with them as constants.
 */
export function cachedLookUp(
  input: Uint8Array,
  indices: Uint8Array,
  decide: (pixel: number) => number,
): LookUp {
  const pixels = wholePixels(input);
  const [firsts, seconds] = pixelWords(input);
  const keys = new BigInt64Array(1 << SLOT_BITS);
  const values = new Uint8Array(keys.length);
  // Empty slots hold the pixel 0, which belongs in the first pair. There, put one that does not.
  keys.fill(-1n, 0, 2);

  const slotOf = (i: number): number =>
    (imul(firsts[i << 1], FIRST_FACTOR) + imul(seconds[i << 1], SECOND_FACTOR)) >>>
    (32 - SLOT_BITS);

  const hit = (i: number, offset: number): boolean => {
    const slot = slotOf(i);
    indices[(i + offset) | 0] = values[slot];
    return keys[slot] === pixels[i];
  };

  /** Goes by fours, and stops at the first four with a miss in them. */
  const copyHits = (start: number, end: number, offset: number): number => {
    const last = (end - 4) | 0;
    const by = offset | 0;
    let i = start | 0;
    while (
      i <= last &&
      hit(i, by) &&
      hit((i + 1) | 0, by) &&
      hit((i + 2) | 0, by) &&
      hit((i + 3) | 0, by)
    ) {
      i = (i + 4) | 0;
    }
    return i;
  };

  const indexOf = (i: number): number => {
    const slot = slotOf(i);
    if (keys[slot] === pixels[i]) return values[slot];
    if (keys[slot ^ 1] === pixels[i]) return values[slot ^ 1];
    const index = decide(i);
    keys[slot ^ 1] = keys[slot];
    values[slot ^ 1] = values[slot];
    keys[slot] = pixels[i];
    values[slot] = index;
    return index;
  };

  return (from, to, count) => {
    const end = from + count;
    const offset = to - from;
    for (let i = copyHits(from, end, offset); i < end; i = copyHits(i, end, offset)) {
      for (const stop = Math.min(end, i + 4); i < stop; i++) indices[i + offset] = indexOf(i);
    }
  };
}
