import { PIXEL_BYTES } from "../picture/farbfeld.js";
import { pixelWords, wholePixels, worthWholePixels } from "../picture/fast-loops.js";
import { hashPixel } from "./colour-table.js";

const SLOT_BITS = 14;
const SLOT_SHIFT = 32 - SLOT_BITS;
// In the library, which is not bundled, V8 would fetch an import anew for each pixel.
const hash = hashPixel;

/** Fills indices from `to` on, for the `count` pixels from `from` on. */
type LookUp = (from: number, to: number, count: number) => void;

/**
 * Looks a picture's `total` pixels up in a two-way cache, and asks `decide` only about those that
 * are not in it. The buffers are bound here, once, because V8 then compiles them in as constants.
 */
export function cachedLookUp(
  input: Uint8Array,
  indices: Uint8Array,
  total: number,
  decide: (pixel: number) => number,
): LookUp {
  const pixels = wholePixels(input);
  const [firsts, seconds] = pixelWords(input);
  const values = new Uint8Array(1 << SLOT_BITS);
  const keyBytes = new Uint8Array(values.length * PIXEL_BYTES);
  const keys = wholePixels(keyBytes);
  const [firstKeys, secondKeys] = pixelWords(keyBytes);
  // Empty slots hold the pixel 0. In the first pair, where it belongs, that would be a false hit.
  keys.fill(-1n, 0, 2);

  const missed = (i: number, slot: number): number => {
    if (keys[slot ^ 1] === pixels[i]) return values[slot ^ 1];
    const index = decide(i);
    keys[slot ^ 1] = keys[slot];
    values[slot ^ 1] = values[slot];
    keys[slot] = pixels[i];
    values[slot] = index;
    return index;
  };

  const lookUpEach = (start: number, end: number, offset: number): void => {
    for (let i = start; i < end; i++) {
      const first = firsts[i << 1];
      const second = seconds[i << 1];
      const slot = hash(first, second, SLOT_SHIFT);
      const found = firstKeys[slot << 1] === first && secondKeys[slot << 1] === second;
      indices[i + offset] = found ? values[slot] : missed(i, slot);
    }
  };

  const hit = (i: number, offset: number): boolean => {
    const slot = hash(firsts[i << 1], seconds[i << 1], SLOT_SHIFT);
    indices[(i + offset) | 0] = values[slot];
    return keys[slot] === pixels[i];
  };

  /** The fast path. It goes by fours, and stops at the first four with a miss in them. */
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

  if (!worthWholePixels(total))
    return (from, to, count) => lookUpEach(from, from + count, to - from);
  return (from, to, count) => {
    const end = from + count;
    for (let i = from; i < end; i += 4) {
      i = copyHits(i, end, to - from);
      lookUpEach(i, Math.min(end, i + 4), to - from);
    }
  };
}
