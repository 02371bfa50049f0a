// Each row starts with a byte that names its filter, and holds differences from what that predicts:
//
//   corner  above     1 left   2 above   3 their mean
//   left    ?         4 whichever of the three is nearest to left + above - corner (Paeth's)

import type { Reporter } from "../kind.js";

function addAbove(rows: Uint8Array, start: number, length: number): void {
  for (let i = start, end = start + length; i < end; i++) rows[i] += rows[i - length];
}

/** `share` is 0 to add the left byte whole, or 1 to add half. */
function addLeft(
  rows: Uint8Array,
  start: number,
  length: number,
  step: number,
  share: number,
): void {
  for (let i = start + step, end = start + length; i < end; i++) rows[i] += rows[i - step] >> share;
}

function addMean(rows: Uint8Array, start: number, length: number, step: number): void {
  for (let lane = start, end = start + length; lane < start + step; lane++) {
    for (let i = lane, left = 0; i < end; i += step) {
      left = (rows[i] + ((left + rows[i - length]) >> 1)) & 255;
      rows[i] = left;
    }
  }
}

function addPaeth(rows: Uint8Array, start: number, length: number, step: number): void {
  for (let lane = start, end = start + length; lane < start + step; lane++) {
    for (let i = lane, left = 0, corner = 0; i < end; i += step) {
      const above = rows[i - length];
      const toLeft = Math.abs(above - corner);
      const toAbove = Math.abs(left - corner);
      const toCorner = Math.abs(left + above - corner - corner);
      // These masks choose with no branch, which a photograph would keep mispredicting.
      const cornerBeatsAbove = (toCorner - toAbove) >> 31;
      const other = above ^ ((above ^ corner) & cornerBeatsAbove);
      const otherBeatsLeft = ((toAbove - toLeft) | (toCorner - toLeft)) >> 31;
      left = (rows[i] + (left ^ ((left ^ other) & otherBeatsLeft))) & 255;
      rows[i] = left;
      corner = above;
    }
  }
}

/**
 * Undoes the filters in place, and returns the rows with no filter bytes between them. `step` is the
 * bytes in a pixel, or 1 for a pixel of less.
 */
export function unfilter(
  rows: Uint8Array,
  length: number,
  step: number,
  { damaged }: Reporter,
): Uint8Array {
  let start = 0;
  for (let from = 0; from < rows.length; from += length + 1, start += length) {
    const filter = rows[from];
    if (filter > 4) damaged(`a row has the unknown filter ${filter}`);
    rows.copyWithin(start, from + 1, from + 1 + length);
    if (start === 0) {
      // Above the first row are zeros, which leaves each filter with the left byte or nothing.
      if (filter !== 0 && filter !== 2) addLeft(rows, start, length, step, filter === 3 ? 1 : 0);
    } else if (filter === 1) addLeft(rows, start, length, step, 0);
    else if (filter === 2) addAbove(rows, start, length);
    else if (filter === 3) addMean(rows, start, length, step);
    else if (filter === 4) addPaeth(rows, start, length, step);
  }
  return rows.subarray(0, start);
}
