import { glyphGains } from "./glyphs.js";
import type { Layout } from "./layout.js";
import { pictureBits } from "./picture.js";

/** A tile of one repeated byte loses this many bits a byte: a few may lie in a set, but not padding. */
const BLANK_LOSS = 0.02;
/**
 * The first tile to lose after one that gained may lose this many bits more than others. Without
 * that, half of a deep tile could pass for a shallow one, and the other half go unpunished.
 */
const BREAK_BITS = 12;

/**
 * For each multiple of `align`, the bits that are saved by coding a tile there as a picture, and not
 * as `plainBits` did. Any set has some noisy tiles, so none loses over `mostLoss` bits a byte.
 */
export function tileGains(
  bytes: Uint8Array,
  plain: Float64Array,
  layout: Layout,
  align: number,
  mostLoss: number,
): Float32Array {
  if (layout.depth === 1) return glyphGains(bytes, layout);
  const { tileBytes } = layout;
  const picture = pictureBits(bytes, layout, align);
  const gains = new Float32Array(bytes.length);
  for (let at = 0, runEnd = 0; at + tileBytes <= bytes.length; at += align) {
    if (runEnd <= at) {
      runEnd = at + 1;
      while (runEnd < bytes.length && bytes[runEnd] === bytes[at]) runEnd++;
    }
    const breaks = at >= tileBytes && gains[at - tileBytes] > 0;
    const least = -mostLoss * tileBytes - (breaks ? BREAK_BITS : 0);
    const saved = Math.max(least, plain[at + tileBytes] - plain[at] - picture[at]);
    gains[at] = runEnd >= at + tileBytes ? -BLANK_LOSS * tileBytes : saved;
  }
  return gains;
}
