// Hold-And-Modify has a byte for each pixel, and each row starts from entry 0:
//
//   . . m m v v v v     mm = 00  show palette entry vvvv
//                            01  hold the last colour, but set its blue to vvvv
//                            10  the same for red
//                            11  the same for green
//
// A colour is handled as the two words of its farbfeld pixel, `rg` and `ba`.

import { CLEAR, type Rgba } from "../../../picture/rgba.js";

export const ENTRIES = 16;
export const SET_BLUE = 0x10;
export const SET_RED = 0x20;
export const SET_GREEN = 0x30;
/** Repeats a 4-bit level to fill a channel. */
export const LEVEL = 0x1111;
/** The bit of `ba` that is set in an opaque pixel. */
export const OPAQUE_BIT = 0x8000;

/**
 * For each code, the bits of `rg` and `ba` that it keeps, then those that it sets. A table spares
 * the decoder a branch that could not be predicted.
 */
export type Effects = Int32Array;

export function effectsOf(palette: readonly Rgba[]): Effects {
  const effects = new Int32Array(64 * 4);
  for (let i = 0; i < ENTRIES; i++) {
    const { r, g, b, a } = palette[i] ?? CLEAR;
    effects.set([0, 0, (r << 16) | g, (b << 16) | a], i * 4);
    effects.set([-1, 0xffff, 0, (i * LEVEL) << 16], (SET_BLUE | i) * 4);
    effects.set([0xffff, -1, (i * LEVEL) << 16, 0], (SET_RED | i) * 4);
    effects.set([~0xffff, -1, i * LEVEL, 0], (SET_GREEN | i) * 4);
  }
  return effects;
}

export function nextRg(effects: Effects, code: number, rg: number): number {
  return (rg & effects[code << 2]) | effects[(code << 2) + 2];
}

export function nextBa(effects: Effects, code: number, ba: number): number {
  return (ba & effects[(code << 2) + 1]) | effects[(code << 2) + 3];
}

type NextWord = (code: number, held: number) => number;

/** `nextRg` and `nextBa` for words in the machine's byte order, as `pixelWords` gives them. */
export function nextWords(effects: Effects): { nextFirst: NextWord; nextSecond: NextWord } {
  const view = new DataView(new ArrayBuffer(effects.byteLength));
  for (const [i, word] of effects.entries()) view.setInt32(i * 4, word);
  const [keptFirst, keptSecond, setFirst, setSecond] = [0, 4, 8, 12].map(
    (start) => new Int32Array(view.buffer, start, effects.length - 3),
  );
  return {
    nextFirst: (code, held) => (held & keptFirst[code << 2]) | setFirst[code << 2],
    nextSecond: (code, held) => (held & keptSecond[code << 2]) | setSecond[code << 2],
  };
}

/** The colour that the decoder holds. */
export interface Held {
  rg: number;
  ba: number;
}

type Visit = (start: number, end: number, startsRow: boolean) => void;

/** Returns what cuts successive runs of pixels at the ends of rows. */
export function rowCutter(width: number): (count: number, visit: Visit) => void {
  let x = 0;
  return (count, visit) => {
    for (let start = 0; start < count; ) {
      const end = Math.min(count, start + width - x);
      visit(start, end, x === 0);
      x = (x + end - start) % width;
      start = end;
    }
  };
}
