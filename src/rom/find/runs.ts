// What is done with a run of tiles that scores well: rejecting look-alikes, and choosing a width
// to show it at.

import type { TileLayout } from "./layout.js";

const LEAST_SCORE = 0.045;
/** A short run can score well by chance, so it needs this margin, divided by its tiles, on top. */
const SHORT_RUN_MARGIN = 0.5;
/** Only this many tiles of a run are examined. */
const SAMPLE = 1024;
/** Thin shapes can look a little like a bitmap, so `isBitmap` needs a lead of this share of rows. */
const CLEAR_LEAD = 0.25;
/** Compilers align functions and structures to this many bytes. */
const RECORD = 16;

/**
 * Whether the "tiles" are really pieces of the long rows of a bitmap or a map. Their runs of colour
 * score well, but each row continues from the end of the one before it, and not from the one above.
 */
function isBitmap(bytes: Uint8Array, layout: TileLayout): boolean {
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

/**
 * Whether the "tiles" are really 16-byte records or stubs of code. Those are too long for the plain
 * model, and their repeats look like bitplanes that resemble each other.
 */
function isTable(bytes: Uint8Array, { tileBytes, rowStep }: TileLayout): boolean {
  if (tileBytes <= RECORD) return false;
  const sample = bytes.subarray(0, SAMPLE * tileBytes);
  const repeats = (distance: number): number => {
    let count = 0;
    for (let i = 0; i + distance < sample.length; i++) {
      count += +(sample[i] !== 0 && sample[i] === sample[i + distance]);
    }
    return count;
  };
  const records = repeats(RECORD);
  return 2 * records > repeats(0) && records > 4 * Math.max(repeats(rowStep), repeats(2 * rowStep));
}

/** Whether bytes that have this score as tiles are worth listing. */
export function looksLikeTiles(bytes: Uint8Array, layout: TileLayout, score: number): boolean {
  const tiles = bytes.length / layout.tileBytes;
  return (
    score >= LEAST_SCORE + SHORT_RUN_MARGIN / tiles &&
    !isBitmap(bytes, layout) &&
    !isTable(bytes, layout)
  );
}

const USUAL_WIDTH = 128;
const MOST_ACROSS = 64;
/** The best width must match this many times the median width's pixels, plus this many more. */
const LEAST_RATIO = 1.5;
const LEAST_EXCESS = 24;

function commonest(pixels: Uint8Array): number {
  const counts = new Int32Array(256);
  for (const pixel of pixels) counts[pixel]++;
  return counts.indexOf(Math.max(...counts));
}

/**
 * The width in pixels at which each tile's bottom row best matches the top row of the tile below.
 * If none stands out, it is 128, or less if there are too few tiles to fill a row.
 */
export function bestWidth(bytes: Uint8Array, layout: TileLayout): number {
  const { side, tileBytes } = layout;
  const pixels = layout.unpack(bytes.subarray(0, SAMPLE * tileBytes));
  const area = side * side;
  const tiles = pixels.length / area;
  // The background matches at any width, so it is not counted.
  const background = commonest(pixels);
  const fits: { across: number; fit: number }[] = [];
  for (let across = 2; across <= Math.min(MOST_ACROSS, tiles / 2); across++) {
    let fit = 0;
    for (let tile = 0; tile + across < tiles; tile++) {
      const [foot, top] = [(tile + 1) * area - side, (tile + across) * area];
      for (let x = 0; x < side; x++) {
        fit += +(pixels[foot + x] === pixels[top + x] && pixels[top + x] !== background);
      }
    }
    fits.push({ across, fit });
  }
  fits.sort((a, b) => b.fit - a.fit);
  const standsOut =
    fits.length > 0 && fits[0].fit > LEAST_RATIO * fits[fits.length >> 1].fit + LEAST_EXCESS;
  return standsOut ? fits[0].across * side : Math.min(USUAL_WIDTH, tiles * side);
}
