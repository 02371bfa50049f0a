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

interface Terms {
  readonly align: number;
  /** Any set has some noisy tiles, so none loses over this many bits a byte. */
  readonly mostLoss: number;
  /** Plain data is charged this share more than it takes. */
  readonly leniency: number;
}

/**
 * For each multiple of `align`, the bits that are saved by coding a tile there as a picture, and not
 * as `plainBits` did.
 */
export function tileGains(
  bytes: Uint8Array,
  plain: Float64Array,
  layout: Layout,
  { align, mostLoss, leniency }: Terms,
): Float32Array {
  if (layout.depth === 1) return glyphGains(bytes, layout);
  const { tileBytes } = layout;
  const picture = pictureBits(bytes, plain, layout, align);
  const gains = new Float32Array(bytes.length);
  for (let at = 0, runEnd = 0; at + tileBytes <= bytes.length; at += align) {
    if (runEnd <= at) {
      runEnd = at + 1;
      while (runEnd < bytes.length && bytes[runEnd] === bytes[at]) runEnd++;
    }
    const breaks = at >= tileBytes && gains[at - tileBytes] > 0;
    const least = -mostLoss * tileBytes - (breaks ? BREAK_BITS : 0);
    const saved = Math.max(
      least,
      (1 + leniency) * (plain[at + tileBytes] - plain[at]) - picture[at],
    );
    gains[at] = runEnd >= at + tileBytes ? -BLANK_LOSS * tileBytes : saved;
  }
  return gains;
}
