// The bits that it takes to code a tile as a picture, at every offset at once.
//
// Tiles that start a row apart share all their rows but one. So each row is coded twice, under the
// row above it and as the top of a tile, and a tile's bits are a sum of those. The right phase is
// cheapest because it alone expects nothing across the seams between tiles.

import { bitsFor } from "./bits.js";
import type { Layout } from "./layout.js";
import { isBarren } from "./plain.js";
import { Recent } from "./recent.js";
import { caseOf, oddsTable } from "./styles.js";

/** Colours are remembered for this many rows, and this share of their odds is for any other. */
const MEMORY = 12;
const DOUBT = 0.05;
/** With 16 colours or more, this share is for those next to a neighbour's in the palette. */
const SHADING = 0.2;
const SHADED_DEPTH = 4;
/** The odds that the style is chosen anew at the next row. */
const CHANGE = 0.2;
/** In a top row the pixel at the left gets one of these votes: for short runs, or for long ones. */
const SHORT_RUNS = 1;
const LONG_RUNS = 10;
/** Letters stand on a blank row, which is all that tells a font from itself shifted down. */
const BLANK_FOOT_BITS = 0.9;

/** By the distance of two indices, the odds of that step. They halve with each, in both directions. */
const STEP_ODDS = Float64Array.from({ length: 256 }, (_, step) => step && 0.5 ** (step + 1));

/** What each row costs, by the offset at which it starts. */
interface RowBits {
  readonly under: Float32Array;
  readonly onTop: Float32Array;
  readonly isFlat: Uint8Array;
}

/** Codes every row that lies a whole number of rows after the offset `first`. */
function codeStrip(
  rows: Uint8Array,
  first: number,
  layout: Layout,
  plain: Float64Array,
  bits: RowBits,
): void {
  const { side, rowStep, depth } = layout;
  const { under, onTop, isFlat } = bits;
  const odds = oddsTable();
  const colours = new Recent(2 ** depth, MEMORY);
  const anyColour = DOUBT / 2 ** depth;
  const shading = depth >= SHADED_DEPTH ? SHADING : 0;
  const shortStart = 0.5 / (1 + SHORT_RUNS) ** (side - 1);
  const longStart = 0.5 / (1 + LONG_RUNS) ** (side - 1);
  // The styles are unrolled, since nearly all of a search's time is spent here.
  let shaded = 1 / 3;
  let flat = 1 / 3;
  let dithered = 1 / 3;
  for (let at = first; at < under.length; at += rowStep) {
    if (isBarren(plain, at)) continue;
    const row = at * side;
    const above = Math.max(first, at - rowStep) * side;
    let up = rows[above];
    let left = up;
    let corner = up;
    let short = shortStart;
    let long = longStart;
    let repeats = 0;
    for (let x = 0; x < side; x++) {
      const pixel = rows[row + x];
      const ahead = rows[above + x + +(x + 1 < side)];
      const near = STEP_ODDS[Math.abs(pixel - left)] + STEP_ODDS[Math.abs(pixel - up)];
      const usual =
        anyColour + (1 - DOUBT - shading) * colours.shareOf(pixel) + 0.5 * shading * near;
      const i = caseOf(pixel, left, up, ahead, corner);
      shaded *= odds[i] * usual + odds[i + 1];
      flat *= odds[i + 2] * usual + odds[i + 3];
      dithered *= odds[i + 4] * usual + odds[i + 5];
      const repeat = +(pixel === left) & +(x > 0);
      short *= usual + SHORT_RUNS * repeat;
      long *= usual + LONG_RUNS * repeat;
      repeats += repeat;
      left = pixel;
      corner = up;
      up = ahead;
    }
    for (let x = 0; x < side; x++) colours.add(rows[row + x]);
    colours.endTurn();
    const sum = shaded + flat + dithered;
    under[at] = bitsFor(sum);
    onTop[at] = bitsFor(short + long);
    isFlat[at] = +(repeats === side - 1);
    const kept = (1 - CHANGE) / sum;
    shaded = shaded * kept + CHANGE / 3;
    flat = flat * kept + CHANGE / 3;
    dithered = dithered * kept + CHANGE / 3;
  }
}

/** For each multiple of `align`, the bits that it takes to code the tile that starts there. */
export function pictureBits(
  bytes: Uint8Array,
  plain: Float64Array,
  layout: Layout,
  align: number,
): Float32Array {
  const { side, rowStep, tileBytes, depth } = layout;
  const { length } = bytes;
  const step = Math.min(align, rowStep);
  const rows = layout.topRows(bytes, step);
  // A row that is not worth coding costs more than any can gain.
  const under = new Float32Array(length).fill(2 * side * depth);
  const onTop = under.slice();
  const isFlat = new Uint8Array(length);
  for (let first = 0; first < rowStep; first += step) {
    codeStrip(rows, first, layout, plain, { under, onTop, isFlat });
  }
  const bits = new Float32Array(length);
  for (let at = 0; at + tileBytes <= length; at += align) {
    let sum = onTop[at] + BLANK_FOOT_BITS * (isFlat[at] - isFlat[at + (side - 1) * rowStep]);
    for (let y = 1; y < side; y++) sum += under[at + y * rowStep];
    bits[at] = sum;
  }
  return bits;
}
