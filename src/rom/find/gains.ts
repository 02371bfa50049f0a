import { glyphGains } from "./glyphs.js";
import { K } from "./k.js";
import type { Layout } from "./layout.js";
import { pictureBits } from "./picture.js";

/**
 * For each multiple of `align`, the bits that are saved by coding a tile there as a picture and not
 * as plain data. `plain` is what `plainBits` gives. No tile loses over `mostLoss` bits a byte.
 */
export function tileGains(bytes: Uint8Array, plain: Float64Array, layout: Layout, align: number, mostLoss: number): Float32Array {
  if (layout.depth === 1) return glyphGains(bytes, layout);
  const { tileBytes } = layout;
  const gains = pictureBits(bytes, layout, align);
  const { blank, handicap } = K;
  for (let at = 0, runEnd = 0; at + tileBytes <= bytes.length; at += align) {
    if (runEnd <= at) {
 runEnd = at + 1;
    while (runEnd < bytes.length && bytes[runEnd] === bytes[at]) runEnd++;
}
    const saved = plain[at + tileBytes] - plain[at] - gains[at] - handicap * tileBytes;
    gains[at] = runEnd >= at + tileBytes ? -blank * tileBytes : Math.max(saved, -mostLoss * tileBytes - (at >= tileBytes && gains[at - tileBytes] > 0 ? K.sw : 0));
  }
  return gains;
}
