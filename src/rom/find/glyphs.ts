// Tiles of one bit are nearly always a font. A font has so few different rows that plain data codes
// it better than pixels do, so each tile is asked instead whether it has the shape of a letter.

import { K } from "./k.js";
import type { Layout } from "./layout.js";

const ROWS = 8;
const SHORTEST = 4;
/** Small numbers have ink only at one side, but a letter covers the middle of its tile. */
const MIDDLE = 0b0011_1000;
const EDGES = 0b1000_0001;

function inkIn(row: number): number {
  let count = 0;
  for (let rest = row; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** How much more ink the first column of a shape has than its last. */
function lean(rows: Uint8Array, columns: number): number {
  const [first, last] = [1 << (31 - Math.clz32(columns)), columns & -columns];
  return rows.reduce((sum, row) => sum + +((row & first) !== 0) - +((row & last) !== 0), 0);
}

/** The evidence of one tile that has a blank row at its top or its foot. */
function glyphGain(rows: Uint8Array): number {
  let [columns, height, strokes, changes] = [0, 0, 0, 0];
  for (let y = 0, above = 0; y < ROWS; above = rows[y++]) {
    const row = rows[y];
    if (row === 0) continue;
    if (height++ > 0) {
      if ((row & (above | (above << 1) | (above >> 1))) === 0) return K.gno;
      changes += inkIn(row ^ above);
    }
    strokes += inkIn(row & ~(row << 1));
    columns |= row;
  }
  const isLetter =
    height >= SHORTEST &&
    (columns & MIDDLE) === MIDDLE &&
    (columns & EDGES) !== EDGES &&
    strokes <= 2 * height &&
    changes > 0 &&
    changes <= K.gch * height;
  if (!isLetter) return K.gno;
  // Latin letters stand on a blank row and have their stems at the left, which tells a font from
  // itself shifted by a row, or mirrored.
  return K.gyes + 0.5 * +(rows[ROWS - 1] === 0) + 0.1 * +(rows[0] !== 0) + 0.1 * lean(rows, columns);
}

/** For each offset, the bits of evidence that a glyph of a font starts there. */
export function glyphGains(bytes: Uint8Array, layout: Layout): Float32Array {
  const everyRow = layout.unpack(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  const rowOf = Uint8Array.from({ length: 256 }, (_, byte) =>
    everyRow.subarray(8 * byte, 8 * byte + 8).reduce((row, pixel) => (row << 1) | pixel),
  );
  const gains = new Float32Array(bytes.length).fill(K.gno);
  const rows = new Uint8Array(ROWS);
  const isFlat = (byte: number): boolean => byte === 0 || byte === 0xff;
  for (let at = 0; at + ROWS <= bytes.length; at++) {
    const foot = bytes[at + ROWS - 1];
    const paper = isFlat(foot) ? foot : bytes[at];
    if (!isFlat(paper)) continue;
    let [ink, news] = [0, 0];
    for (let y = 0; y < ROWS; y++) {
      rows[y] = rowOf[bytes[at + y] ^ paper];
      ink |= rows[y];
      news |= bytes[at + y] ^ (at >= ROWS ? bytes[at + y - ROWS] : paper);
    }
    // A blank or a copy after each glyph is the second plane of a deeper format.
    gains[at] = ink === 0 || news === 0 ? K.gdup : glyphGain(rows);
  }
  return gains;
}
