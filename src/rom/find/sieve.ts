// Most of a large ROM is code, sound, bitmaps and padding. Counts of equal bytes rule those out for a
// layout, in a small part of the time that the models take.

import { LONG_ROW } from "./grow.js";
import type { TileLayout } from "./layout.js";

export type Stretch = [start: number, end: number];

const BLOCK = 128;
/** A stretch takes in this many more bytes at each end, for the models to learn from. */
const MARGIN = 192;

/** Of a block of letters, this many stand on a blank row, as the one before does. */
const LEAST_LETTERS = 5;
/** In a block of tiles, at least this many bytes equal the one that is a row or two above. */
const LEAST_REPEATS = BLOCK / 8;
/** In long rows, this many more bytes equal the one above than the one half a row back. */
const LEAST_LEAD = 6;

function repeatsIn(bytes: Uint8Array, start: number, distance: number): number {
  const end = Math.min(start + BLOCK, bytes.length);
  let count = 0;
  for (let at = Math.max(start, distance); at < end; at++) {
    count += +(bytes[at] === bytes[at - distance]);
  }
  return count;
}

function mayBeLetters(bytes: Uint8Array, start: number): boolean {
  const end = Math.min(start + BLOCK, bytes.length);
  let count = 0;
  for (let at = Math.max(start, 8); at < end; at++) {
    const paper = bytes[at];
    if (paper !== 0 && paper !== 0xff) continue;
    count += +(bytes[at - 8] === paper && bytes[at - 4] !== paper && bytes[at - 5] !== paper);
  }
  return count >= LEAST_LETTERS;
}

/** Whether the bytes change only from one row to the next, as in stripes and flat tiles. */
function isStriped(bytes: Uint8Array, start: number, rowStep: number): boolean {
  const end = Math.min(start + BLOCK, bytes.length);
  let [first, changes] = [-1, 0];
  for (let at = start + 1; at < end; at++) {
    if (bytes[at] === bytes[at - 1]) continue;
    if (changes++ === 0) first = at;
    else if ((at - first) % rowStep !== 0) return false;
  }
  return changes > 2;
}

/** What a block may be: not tiles, tiles if it is near some that are likely, or likely tiles. */
const [NO, PERHAPS, LIKELY] = [0, 1, 2];
/** How near, in blocks. */
const REACH = 6;

function rateBlock(bytes: Uint8Array, start: number, { depth, rowStep }: TileLayout): number {
  if (depth === 1) return mayBeLetters(bytes, start) ? LIKELY : NO;
  const above = repeatsIn(bytes, start, rowStep);
  if (above === BLOCK && repeatsIn(bytes, start, 1) === BLOCK) return NO;
  if (above < LEAST_REPEATS) {
    // Under a chequered dither, a row is like the one that is two above it.
    return repeatsIn(bytes, start, 2 * rowStep) >= LEAST_REPEATS + above ? LIKELY : NO;
  }
  // In sound and in a bitmap, nearer bytes are more alike.
  const leads = rowStep < LONG_ROW || above >= repeatsIn(bytes, start, rowStep / 2) + LEAST_LEAD;
  return leads || isStriped(bytes, start, rowStep) ? LIKELY : PERHAPS;
}

/** The same bytes as `stretches`, in order and apart. */
export function merged(stretches: readonly Stretch[]): Stretch[] {
  const all: Stretch[] = [];
  for (const [start, end] of stretches.toSorted((a, b) => a[0] - b[0])) {
    const last = all.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else all.push([start, end]);
  }
  return all;
}

/** The stretches of `bytes` that may hold tiles of this layout, in order and apart. */
export function promisingStretches(bytes: Uint8Array, layout: TileLayout): Stretch[] {
  const blocks = new Uint8Array(Math.ceil(bytes.length / BLOCK)).map((_, i) =>
    rateBlock(bytes, i * BLOCK, layout),
  );
  const stretches: Stretch[] = [];
  for (let i = blocks.indexOf(LIKELY); i >= 0; i = blocks.indexOf(LIKELY, i + 1)) {
    let [first, last] = [i, i];
    while (i - first < REACH && blocks[first - 1] === PERHAPS) first--;
    while (last - i < REACH && blocks[last + 1] === PERHAPS) last++;
    stretches.push([
      Math.max(0, first * BLOCK - MARGIN),
      Math.min(bytes.length, (last + 1) * BLOCK + MARGIN),
    ]);
  }
  return merged(stretches);
}
