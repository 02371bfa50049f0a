// LVGL's fonts, as the tables of lv_font_fmt_txt.h. Both its C and its binary file are made of them.

import { option } from "../../io/wording.js";
import {
  type LvglFont,
  type LvglGlyph,
  type LvglKerning,
  type LvglRange,
  lvglIdBytes,
} from "../../output/index.js";
import { BitWriter } from "../bits.js";
import { boundsOf, checkFields, type Font } from "../font.js";
import {
  BYTE,
  type FontFormat,
  type PackedFont,
  SIGNED_BYTE,
  SIGNED_WORD,
  WORD,
} from "./format.js";
import { readLvglFile, SIXTEENTHS, writeLvglFile } from "./lvgl-file.js";

const ADVANCE = "advance in 16ths of a pixel";
const LIMITS = {
  width: BYTE,
  height: BYTE,
  "x offset": SIGNED_BYTE,
  "y offset": SIGNED_BYTE,
  [ADVANCE]: [0, 2 ** 12 - 1],
  "offset in the bitmap": [0, 2 ** 20 - 1],
} as const;
const LARGE_LIMITS = {
  width: WORD,
  height: WORD,
  "x offset": SIGNED_WORD,
  "y offset": SIGNED_WORD,
  [ADVANCE]: WORD,
  "offset in the bitmap": [0, 2 ** 31 - 1],
} as const;

const MAX_RANGES = 511;
const MAX_CLASSES = 255;

/** A range of its own costs a run two more records of 20 bytes, and saves 2 bytes for each code. */
const SHORTEST_RUN = 20;

function glyphRecords(font: Font, bitmap: BitWriter, isLarge: boolean): LvglGlyph[] {
  const large = `, or set LV_FONT_FMT_TXT_LARGE in lv_conf.h and add ${option("large")}`;
  const wayOut = `make the font smaller${isLarge ? "" : large}`;
  // LVGL's loader copies a file's glyphs with up to one spare byte each, so they lie further apart.
  return Array.from(font.glyphs, ([code, glyph], spareBytes) => {
    const { width, height, left: x } = glyph;
    const y = glyph.top - height;
    const advance = Math.round(glyph.advance * SIXTEENTHS);
    const offset = bitmap.length;
    const values = {
      width,
      height,
      "x offset": x,
      "y offset": y,
      [ADVANCE]: advance,
      "offset in the bitmap": offset + spareBytes,
    };
    checkFields(code, values, isLarge ? LARGE_LIMITS : LIMITS, "LVGL", wayOut);
    bitmap.writePixels(glyph.coverage, font.depth);
    bitmap.padToByte();
    return { code, offset, width, height, advance, x, y };
  });
}

/**
 * Gives each long run of codes a range, and lists the codes between them. A range never ends inside
 * a run, because LVGL 7 and 8 also look for the code after a range in that range, and stop there.
 */
function rangesOf(codes: readonly number[], shortestRun = SHORTEST_RUN): LvglRange[] {
  const groups: { from: number; to: number; isLongRun: boolean }[] = [];
  for (let from = 0, to = 1; from < codes.length; from = to++) {
    while (codes[to] === codes[to - 1] + 1) to++;
    const isLongRun = to - from >= shortestRun;
    const open = groups.at(-1);
    if (open && !open.isLongRun && !isLongRun && codes[to - 1] - codes[open.from] < 0xffff)
      open.to = to;
    else groups.push({ from, to, isLongRun });
  }
  if (groups.length > MAX_RANGES) return rangesOf(codes, shortestRun * 2);
  return groups.map(({ from, to }) => {
    const start = codes[from];
    const length = codes[to - 1] - start + 1;
    const list = length > to - from ? codes.slice(from, to).map((code) => code - start) : [];
    return { start, length, glyph: from + 1, list };
  });
}

type Pair = readonly [left: number, right: number, value: number];

/** Numbers the glyphs on one side of the pairs from 1, with one number for those that kern alike. */
function classesOf(pairs: readonly Pair[], side: 0 | 1, glyphCount: number): number[] {
  const partners = Array.from({ length: glyphCount + 1 }, () => "");
  for (const pair of pairs) partners[pair[side]] += `${pair[1 - side]}:${pair[2]},`;
  const numbers = new Map([["", 0]]);
  for (const key of partners) if (!numbers.has(key)) numbers.set(key, numbers.size);
  return partners.map((key) => numbers.get(key) as number);
}

/** The kerning as a list of pairs or as a table of classes, whichever is smaller. */
function kerningOf({ glyphs, kerning }: Font): LvglKerning[] {
  // A value is a signed byte, in 16ths of a pixel times the scale, which is itself in 16ths.
  const largest = kerning.reduce((most, { amount }) => Math.max(most, Math.abs(amount)), 0);
  const scale = Math.max(SIXTEENTHS, Math.ceil((largest / 7.5) * SIXTEENTHS));
  const numbers = new Map(Array.from(glyphs.keys(), (code, i) => [code, i + 1]));
  const pairs = kerning
    .map(({ left, right, amount }): Pair => {
      const value = Math.round((amount / scale) * SIXTEENTHS * SIXTEENTHS);
      return [numbers.get(left) as number, numbers.get(right) as number, value];
    })
    .filter(([, , value]) => value !== 0);
  if (pairs.length === 0) return [];

  const [left, right] = [classesOf(pairs, 0, glyphs.size), classesOf(pairs, 1, glyphs.size)];
  const [rows, columns] = [left, right].map((classes) => new Set(classes).size - 1);
  const idBytes = lvglIdBytes(glyphs.size);
  const isSmaller = left.length * 2 + rows * columns <= pairs.length * (idBytes * 2 + 1);
  if (!isSmaller || Math.max(rows, columns) > MAX_CLASSES) {
    const ids = pairs.flatMap((pair) => pair.slice(0, 2));
    return [{ scale, values: pairs.map(([, , value]) => value), ids }];
  }
  const values = Array.from({ length: rows * columns }, () => 0);
  for (const [first, second, value] of pairs)
    values[(left[first] - 1) * columns + right[second] - 1] = value;
  return [{ scale, values, rows, columns, left, right }];
}

/** A line is as high as the glyphs that were taken, unless its height too was drawn by an artist. */
function lineOf(font: Font): { ascent: number; descent: number } {
  const { top, bottom } = boundsOf(font.glyphs.values());
  const hasBlank = [...font.glyphs.values()].some(({ coverage }) => coverage.length === 0);
  if (font.isScalable)
    return { ascent: Math.max(top, 0), descent: hasBlank ? Math.max(-bottom, 0) : 0 - bottom };
  const descent = Math.max(0 - bottom, font.lineHeight - font.ascent);
  return { ascent: Math.max(top, font.ascent), descent };
}

function pack(font: Font, isLarge: boolean): PackedFont {
  const bitmap = new BitWriter("high first");
  const glyphs = glyphRecords(font, bitmap, isLarge);
  const { size, depth, underlinePosition, underlineThickness } = font;
  const inByte = (value: number): number => Math.max(-128, Math.min(value, 127));
  const underline = [inByte(underlinePosition), inByte(underlineThickness)] as const;
  const head: LvglFont = { size, depth, ...lineOf(font), underline, large: isLarge };
  const tables = { glyphs, ranges: rangesOf([...font.glyphs.keys()]), kerning: kerningOf(font) };
  const pixels = bitmap.bytes();
  return {
    constants: { depth, line_height: head.ascent + head.descent, glyph_count: glyphs.length },
    parts: [
      { name: "data", bytes: writeLvglFile(head, tables, pixels) },
      { name: "bitmap", bytes: pixels },
    ],
    records: { font: [head], ...tables },
  };
}

export const lvgl: FontFormat = {
  name: "lvgl",
  rendering: { hinting: "auto", hasExactAdvances: true },
  hasGrey: true,
  hasKerning: true,
  hasLargeForm: true,
  hasFile: true,
  pack,
  unpack: ({ parts }) => readLvglFile(parts[0].bytes),
};
