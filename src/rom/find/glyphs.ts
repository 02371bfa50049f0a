// A font of one ink has so few different rows that the plain model codes it better than the picture
// model does. So tiles of two colours are tested for the shape of a letter. For 1-bit tiles, which are
// nearly always a font, that is the only test.

import type { TileLayout } from "./layout.js";

/**
 * The bits of evidence in a tile: about four in five of a font's look like letters, and few others.
 */
const LETTER = 5;
const OTHER = -1.5;
/** A blank or a copy after each glyph is the second plane of a deeper format. */
const SECOND_PLANE = -4;
/**
 * Latin letters stand on a blank row, start in the top one, and have their stems at the left. That
 * tells a font from the same font shifted by a row, or mirrored.
 */
const ON_BLANK_ROW = 0.5;
const HINT = 0.1;

const ROWS = 8;
const SHORTEST = 4;
/** In an average row: the runs of ink, and the pixels that differ from those above. */
const MOST_STROKES = 2;
const MOST_CHANGES = 3;
/** Small numbers have ink only at one side, but a letter covers the middle of its tile. */
const MIDDLE = 0b0011_1000;
const EDGES = 0b1000_0001;

function inkIn(row: number): number {
  let count = 0;
  for (let rest = row; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** How far a shape leans to the left, by the ink in its outer columns and by its margins. */
function lean(rows: Uint8Array, columns: number): number {
  const [first, last] = [1 << (31 - Math.clz32(columns)), columns & -columns];
  const [left, right] = [first | (first >> 1), last | (last << 1)];
  const margins = (columns >> 7) - (columns & 1);
  let sum = margins;
  for (let y = 0; y < ROWS; y++) sum += inkIn(rows[y] & left) - inkIn(rows[y] & right);
  return sum;
}

/** The evidence of one tile that has a blank row at its top or its foot. */
function glyphGain(rows: Uint8Array): number {
  let columns = 0;
  let height = 0;
  let strokes = 0;
  let changes = 0;
  for (let y = 0, above = 0; y < ROWS; above = rows[y++]) {
    const row = rows[y];
    if (row === 0) continue;
    if (height++ > 0) {
      if ((row & (above | (above << 1) | (above >> 1))) === 0) return OTHER;
      changes += inkIn(row ^ above);
    }
    strokes += inkIn(row & ~(row << 1));
    columns |= row;
  }
  const isLetter =
    height >= SHORTEST &&
    (columns & MIDDLE) === MIDDLE &&
    (columns & EDGES) !== EDGES &&
    strokes <= MOST_STROKES * height &&
    changes > 0 &&
    changes <= MOST_CHANGES * height;
  if (!isLetter) return OTHER;
  return (
    LETTER +
    ON_BLANK_ROW * +(rows[ROWS - 1] === 0) +
    HINT * (+(rows[0] !== 0) + lean(rows, columns) / 2)
  );
}

const rowTables = new Map<TileLayout, Uint8Array>();

/** For each byte of a 1-bit layout, its row with the leftmost pixel highest. */
function rowTable(layout: TileLayout): Uint8Array {
  const known = rowTables.get(layout);
  if (known) return known;
  const everyRow = layout.unpack(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  const table = Uint8Array.from({ length: 256 }, (_, byte) =>
    everyRow.subarray(8 * byte, 8 * byte + 8).reduce((row, pixel) => (row << 1) | pixel),
  );
  rowTables.set(layout, table);
  return table;
}

/** For each multiple of `align`, the bits of evidence that a glyph of a 1-bit font starts there. */
export function glyphGains(bytes: Uint8Array, layout: TileLayout, align: number): Float32Array {
  const rowOf = rowTable(layout);
  const gains = new Float32Array(bytes.length).fill(OTHER);
  const rows = new Uint8Array(ROWS);
  const isFlat = (byte: number): boolean => byte === 0 || byte === 0xff;
  for (let at = 0; at + ROWS <= bytes.length; at += align) {
    const foot = bytes[at + ROWS - 1];
    const paper = isFlat(foot) ? foot : bytes[at];
    if (!isFlat(paper)) continue;
    let ink = 0;
    let changed = 0;
    for (let y = 0; y < ROWS; y++) {
      rows[y] = rowOf[bytes[at + y] ^ paper];
      ink |= rows[y];
      changed |= bytes[at + y] ^ (at >= ROWS ? bytes[at + y - ROWS] : paper);
    }
    gains[at] = ink === 0 || changed === 0 ? SECOND_PLANE : glyphGain(rows);
  }
  return gains;
}

const inked = new Uint8Array(ROWS);

/**
 * The bits of evidence that a deeper tile is a letter in one ink on `paper`, or 0. Its rows of pixels
 * start at `first` in `pixels`, and lie `stride` apart.
 */
export function letterGain(
  pixels: Uint8Array,
  first: number,
  stride: number,
  paper: number,
): number {
  let ink = -1;
  for (let y = 0; y < ROWS; y++) {
    let row = 0;
    for (let at = first + y * stride, end = at + 8; at < end; at++) {
      const pixel = pixels[at];
      if (pixel !== paper && pixel !== ink) {
        if (ink >= 0) return 0;
        ink = pixel;
      }
      row = (row << 1) | +(pixel !== paper);
    }
    inked[y] = row;
  }
  return Math.max(0, glyphGain(inked));
}
