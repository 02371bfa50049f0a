// A plane map says which bits of the palette indices are written, and in what order:
//
//   +0,1;2,3      + fills each byte from its high bit, - from its low bit
//    | | |        adjacent digits are written together, pixel by pixel
//    | | `------- after ; (or :) go over the whole tile again
//    | `--------- after , go over the same row again
//    `----------- bit 0 of each pixel in the row

import { fail } from "../../io/error.js";
import { checkInteger } from "../../io/numbers.js";
import { quote } from "../../io/text.js";
import { formatSize, type Size } from "../../picture/size.js";
import type { IndexPacker } from "../format.js";
import { bitByBit } from "./bit-by-bit.js";
import { chunky } from "./chunky.js";
import { planar } from "./planar.js";

export interface PlaneMap {
  readonly highFirst: boolean;
  /** Nested lists: passes over the tile, then passes over a row, then the bits of one index. */
  readonly passes: readonly (readonly (readonly number[])[])[];
  /** One more than its highest digit. */
  readonly depth: number;
  readonly bitsPerPixel: number;
}

const MAX_DIGITS = 16;
export const MAX_TILE_PIXELS = 2 ** 22;

export function isPlaneMap(text: string): boolean {
  return text.startsWith("+") || text.startsWith("-");
}

export function parsePlaneMap(text: string): PlaneMap {
  const digits = text.match(/[0-7]/g)?.map(Number) ?? [];
  if (digits.length > MAX_DIGITS || !/^[+-][0-7]+([,;:][0-7]+)*$/.test(text)) {
    fail(
      "usage",
      `${quote(text)} is not a plane map; give + or -, then up to ${MAX_DIGITS} digits from 0 to 7 in groups parted by , ; or :, such as +0,1:2,3`,
    );
  }
  const passes = text
    .slice(1)
    .split(/[;:]/)
    .map((pass) => pass.split(",").map((group) => [...group].map(Number)));
  const depth = Math.max(...digits) + 1;
  return { highFirst: text.startsWith("+"), passes, depth, bitsPerPixel: digits.length };
}

export function planeMapPacker(
  map: PlaneMap,
  tile: Size,
  layout: IndexPacker["layout"],
): IndexPacker {
  checkInteger("the tile's width", tile.width, 1, Number.MAX_SAFE_INTEGER);
  checkInteger("the tile's height", tile.height, 1, Number.MAX_SAFE_INTEGER);
  const pixels = tile.width * tile.height;
  if (pixels > MAX_TILE_PIXELS) {
    fail(
      "memory",
      `planes of ${formatSize(tile)} are over the limit of ${MAX_TILE_PIXELS} pixels; use smaller ones`,
    );
  }
  // With no `,` the rows of a tile make no difference, and one long row suits more fast paths.
  const shape = map.passes.every((pass) => pass.length === 1) ? { width: pixels, height: 1 } : tile;
  const kernel = chunky(map, shape) ?? planar(map, shape) ?? bitByBit(map, shape);
  return { takes: "indices", tile, tileBits: pixels * map.bitsPerPixel, layout, ...kernel };
}
