// A photograph whose palette has no order is nearly noise to the picture model, which finds only its
// calm parts. But its bytes still equal the one a row above more often than a nearer one, as those of
// code, sound and maps do not. That is too weak to start a run, and enough to go on with one.

import { layoutNamed, type TileLayout } from "./layout.js";
import type { Pointers } from "./pointers.js";
import type { ScoredPlace } from "./region.js";

/** A run grows by this many bytes at a time. */
const STEP = 512;
/** A row must have this many bytes for its halves to be worth comparing. */
export const LONG_ROW = 4;
/** The lead of the row above must be this many standard deviations. */
const LEAST_DEVIATIONS = 1.5;

function continuesDown(bytes: Uint8Array, start: number, { rowStep }: TileLayout): boolean {
  let [above, nearer, beside] = [0, 0, 0];
  for (let at = start + rowStep; at < start + STEP; at++) {
    const isAbove = bytes[at] === bytes[at - rowStep];
    const isNearer = bytes[at] === bytes[at - rowStep / 2];
    above += +(isAbove && !isNearer);
    nearer += +(isNearer && !isAbove);
    beside += +(bytes[at] === bytes[at - 1]);
  }
  // A tone can repeat at the length of a row, but then its bytes are unlike the one before.
  if (2 * beside < above) return false;
  return above - nearer > LEAST_DEVIATIONS * Math.sqrt(above + nearer);
}

/**
 * A raw run with the busy tiles on both sides of it, from `earliest` up to `latest` at most. It stops
 * at a pointer in its phase, where a set starts.
 */
export function grown(
  bytes: Uint8Array,
  run: ScoredPlace,
  earliest: number,
  latest: number,
  pointers: Pointers,
): ScoredPlace {
  const layout = layoutNamed(run.format);
  if (run.compression || layout.rowStep < LONG_ROW) return run;
  const setsIn = (start: number, end: number): number[] =>
    pointers
      .to(start, end)
      .flatMap(({ target }) => ((target - run.offset) % layout.tileBytes === 0 ? target : []));
  // One step may fail by chance, so the one after it is tried too.
  const goesOn = (start: number, direction: number): boolean =>
    [start, start + direction * STEP].some(
      (at, i) =>
        at >= earliest &&
        at + STEP <= latest &&
        continuesDown(bytes, at, layout) &&
        (i === 0 || setsIn(Math.min(start, at), Math.max(start, at) + STEP).length === 0),
    );
  let [start, end] = [run.offset, run.offset + run.length];
  while (setsIn(start, start + 1).length === 0 && goesOn(start - STEP, -1)) {
    start = setsIn(start - STEP, start).at(-1) ?? start - STEP;
  }
  while (setsIn(end, end + 1).length === 0 && goesOn(end, 1)) {
    end = setsIn(end, end + STEP)[0] ?? end + STEP;
  }
  return { ...run, offset: start, length: end - start };
}
