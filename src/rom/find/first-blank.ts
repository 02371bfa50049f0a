// A set often starts with a blank tile, which saves no bits and so is not found. With it, the tiles
// have the numbers and the places on a sheet that their artist gave them.

import type { Find } from "./path.js";

/** In a font, the space may be followed by this many signs that do not look like letters. */
const SIGNS = 15;

/** The find from its blank first tile on, if it has one at `earliest` or later. */
export function withFirstBlank(bytes: Uint8Array, find: Find, earliest: number): Find {
  const { offset, length, layout, compression } = find;
  if (compression) return find;
  const { tileBytes, depth } = layout;
  const tileAt = (at: number): Uint8Array => bytes.subarray(at, at + tileBytes);
  const isBlank = (at: number): boolean => at >= earliest && tileAt(at).every((byte) => byte === 0);
  let start = offset - tileBytes;
  if (depth === 1) {
    const isSign = (at: number): boolean =>
      at >= earliest && tileAt(at).includes(0) && !isBlank(at);
    for (let signs = 0; signs < SIGNS && isSign(start); signs++) start -= tileBytes;
  } else if (isBlank(start - tileBytes)) {
    // More than one is padding.
    return find;
  }
  return isBlank(start) ? { ...find, offset: start, length: offset + length - start } : find;
}
