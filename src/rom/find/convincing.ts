import type { Layout } from "./layout.js";

/** The least score, and what a region needs on top of that divided by its number of tiles. */
const LEAST_SCORE = 0.045;
const LUCK = 0.5;
/** The tiles that are looked at. */
const SAMPLE = 1024;
/** Thin shapes on a background can tip the count, so it must lead by this share of the rows. */
const CLEAR_LEAD = 0.25;
/** Compilers align functions and structures to this many bytes. */
const RECORD = 16;

/**
 * Whether these are the long rows of a bitmap or a map, cut up. Their runs of colour pass for
 * tiles, but each row goes on from the end of the one before it, and not from above.
 */
function isBitmap(bytes: Uint8Array, layout: Layout): boolean {
  const { side, tileBytes, depth } = layout;
  // With two colours, a letter's margin is always like the end of the row before.
  if (depth === 1) return false;
  const pixels = layout.unpack(bytes.subarray(0, SAMPLE * tileBytes));
  let lead = 0;
  let rows = 0;
  for (let at = side; at < pixels.length; at += side) {
    const before = pixels[at - 1];
    const up = pixels[at - side];
    // Under a chequered dither, a row starts with the second colour of the one above.
    const ahead = pixels[at - side + 1];
    if (before === up || before === ahead) continue;
    rows++;
    lead += +(pixels[at] === before) - +(pixels[at] === up || pixels[at] === ahead);
  }
  return lead > CLEAR_LEAD * rows;
}

/** Whether these are records or stubs of code, too long for `plainBits`, that pass for like planes. */
function isTable(bytes: Uint8Array, { tileBytes, rowStep }: Layout): boolean {
  if (tileBytes <= RECORD) return false;
  const sample = bytes.subarray(0, SAMPLE * tileBytes);
  const repeats = (distance: number): number =>
    sample.reduce((sum, byte, i) => sum + +(byte !== 0 && byte === sample[i + distance]), 0);
  const records = repeats(RECORD);
  return 2 * records > repeats(0) && records > 4 * Math.max(repeats(rowStep), repeats(2 * rowStep));
}

/** Whether bytes that have this score as tiles are worth listing. */
export function isConvincing(bytes: Uint8Array, layout: Layout, score: number): boolean {
  const tiles = bytes.length / layout.tileBytes;
  return score >= LEAST_SCORE + LUCK / tiles && !isBitmap(bytes, layout) && !isTable(bytes, layout);
}
