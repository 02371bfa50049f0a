// The binary file that LVGL loads a font from: the sections head, cmap, loca, glyf and perhaps kern.
// Each starts with its length and its name. Numbers are low byte first.

import { concatBytes, utf8, viewOf } from "../../io/bytes.js";
import { roundUp } from "../../io/numbers.js";
import {
  type LvglFont,
  type LvglGlyph,
  type LvglKerning,
  type LvglRange,
  lvglIdBytes,
} from "../../output/index.js";
import { BitReader, BitWriter, bitsFor, signedBitsFor } from "../bits.js";
import type { Glyph, KerningPair, Lettering } from "../font.js";

/** Advances and kerning are in these parts of a pixel. */
export const SIXTEENTHS = 16;

const SECTION_HEAD_BYTES = 8;
const RANGE_BYTES = 16;
const [DENSE_RANGE, SPARSE_RANGE] = [2, 3];
const [KERN_PAIRS, KERN_CLASSES] = [0, 3];

interface Tables {
  readonly glyphs: readonly LvglGlyph[];
  readonly ranges: readonly LvglRange[];
  /** One, or none. */
  readonly kerning: readonly LvglKerning[];
}

function numbers(bytesEach: number, values: readonly number[]): Uint8Array {
  const writer = new BitWriter("low first");
  for (const value of values) writer.write(value, bytesEach * 8);
  return writer.bytes();
}

function padded(pieces: readonly Uint8Array[]): Uint8Array {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  return concatBytes([...pieces, new Uint8Array(roundUp(length, 4) - length)]);
}

function section(name: string, pieces: readonly Uint8Array[]): Uint8Array {
  const body = padded(pieces);
  return concatBytes([numbers(4, [SECTION_HEAD_BYTES + body.length]), utf8(name), body]);
}

function cmapSection(ranges: readonly LvglRange[]): Uint8Array {
  const lists = ranges.map(({ list }) => padded([numbers(2, list)]));
  let offset = SECTION_HEAD_BYTES + 4 + ranges.length * RANGE_BYTES;
  const records = ranges.flatMap(({ start, length, glyph, list }, i) => {
    const kind = list.length > 0 ? SPARSE_RANGE : DENSE_RANGE;
    const fields = [numbers(4, [offset, start]), numbers(2, [length, glyph, list.length, kind])];
    offset += lists[i].length;
    return fields;
  });
  return section("cmap", [numbers(4, [ranges.length]), ...records, ...lists]);
}

function kernSection(kerning: LvglKerning, idBytes: number): Uint8Array {
  const start =
    "ids" in kerning
      ? [numbers(4, [KERN_PAIRS, kerning.values.length]), numbers(idBytes, kerning.ids)]
      : [
          numbers(4, [KERN_CLASSES]),
          numbers(2, [kerning.left.length]),
          numbers(1, [kerning.rows, kerning.columns, ...kerning.left, ...kerning.right]),
        ];
  return section("kern", [...start, numbers(1, kerning.values)]);
}

interface PackedGlyphs {
  readonly bytes: Uint8Array;
  /** Where each starts in its section, with the unused glyph 0 first. */
  readonly starts: readonly number[];
  /** The advance of all glyphs, if they do not have one each. */
  readonly sharedAdvance: number;
  /** The widths of an offset, a side and an advance. */
  readonly fieldBits: readonly number[];
}

/** The glyphs, each with its metrics in the fewest bits that hold all of them, and then its pixels. */
function packGlyphs({ glyphs, kerning }: Tables, bitmap: Uint8Array, depth: number): PackedGlyphs {
  // LVGL rounds each advance after it has added the kerning, so with none the fraction is not needed.
  const unit = kerning.length > 0 ? 1 : SIXTEENTHS;
  const advances = glyphs.map(({ advance }) => Math.round(advance / unit));
  const advanceBits = new Set(advances).size > 1 ? bitsFor(advances) : 0;
  const offsetBits = signedBitsFor(glyphs.flatMap(({ x, y }) => [x, y]));
  const sizeBits = bitsFor(glyphs.flatMap(({ width, height }) => [width, height]));
  const writer = new BitWriter("high first");
  const starts = glyphs.map(({ offset, x, y, width, height }, i) => {
    const start = SECTION_HEAD_BYTES + writer.length;
    writer.write(advances[i], advanceBits);
    for (const value of [x, y]) writer.write(value, offsetBits);
    for (const value of [width, height]) writer.write(value, sizeBits);
    for (let at = offset, left = width * height * depth; left > 0; at++, left -= 8)
      writer.write(bitmap[at] >> Math.max(0, 8 - left), Math.min(left, 8));
    writer.padToByte();
    return start;
  });
  return {
    bytes: writer.bytes(),
    starts: [SECTION_HEAD_BYTES, ...starts],
    sharedAdvance: advanceBits > 0 ? 0 : advances[0],
    fieldBits: [offsetBits, sizeBits, advanceBits],
  };
}

export function writeLvglFile(font: LvglFont, tables: Tables, bitmap: Uint8Array): Uint8Array {
  const { size, depth, ascent, descent, underline } = font;
  const { glyphs, ranges, kerning } = tables;
  const { bytes, starts, sharedAdvance, fieldBits } = packGlyphs(tables, bitmap, depth);
  const idBytes = lvglIdBytes(glyphs.length);
  const hasLongStarts = starts[glyphs.length] > 0xffff;
  const [version, lineGap, compression, subpixels] = [1, 0, 0, 0];
  // The heights stand twice more: as the designer's, and as the glyphs' own. LVGL reads only these.
  const heights = [ascent, -descent, ascent, -descent, lineGap, -descent, ascent];
  const head = [
    numbers(4, [version]),
    numbers(2, [3 + kerning.length, size, ...heights]),
    numbers(2, [sharedAdvance, kerning[0]?.scale ?? SIXTEENTHS]),
    numbers(1, [hasLongStarts, idBytes > 1, kerning.length > 0].map(Number)),
    numbers(1, [depth, ...fieldBits, compression, subpixels, 0]),
    numbers(2, underline),
  ];
  return concatBytes([
    section("head", head),
    cmapSection(ranges),
    section("loca", [numbers(4, [starts.length]), numbers(hasLongStarts ? 4 : 2, starts)]),
    section("glyf", [bytes]),
    ...kerning.map((table) => kernSection(table, idBytes)),
  ]);
}

function readNumbers(bytes: Uint8Array, at: number, bytesEach: number, count: number): number[] {
  const reader = new BitReader(bytes, at, "low first");
  return Array.from({ length: count }, () => reader.read(bytesEach * 8));
}

/** The code of each glyph, by its number. */
function readCodes(cmap: Uint8Array): number[] {
  const codes = [0];
  for (let i = 0; i < viewOf(cmap).getUint32(8, true); i++) {
    const [offset, start] = readNumbers(cmap, 12 + i * RANGE_BYTES, 4, 2);
    const [length, first, count, kind] = readNumbers(cmap, 20 + i * RANGE_BYTES, 2, 4);
    const list = kind === DENSE_RANGE ? Array(length).keys() : readNumbers(cmap, offset, 2, count);
    for (const [n, distance] of [...list].entries()) codes[first + n] = start + distance;
  }
  return codes;
}

function readKerning(
  kern: Uint8Array,
  codes: readonly number[],
  idBytes: number,
  scale: number,
): KerningPair[] {
  const view = viewOf(kern);
  const pair = (left: number, right: number, at: number): KerningPair => {
    const amount = Math.floor((view.getInt8(at) * scale) / SIXTEENTHS) / SIXTEENTHS;
    return { left: codes[left], right: codes[right], amount };
  };
  if (kern[8] === KERN_PAIRS) {
    const length = view.getUint32(12, true);
    const ids = readNumbers(kern, 16, idBytes, length * 2);
    const values = 16 + ids.length * idBytes;
    return Array.from({ length }, (_, i) => pair(ids[i * 2], ids[i * 2 + 1], values + i));
  }
  const [count, columns] = [view.getUint16(12, true), kern[15]];
  const [lefts, rights] = [16, 16 + count].map((at) =>
    [...kern.subarray(at, at + count).entries()].filter(([, number]) => number > 0),
  );
  return lefts.flatMap(([left, row]) =>
    rights
      .map(([right, column]) =>
        pair(left, right, 16 + count * 2 + (row - 1) * columns + column - 1),
      )
      .filter(({ amount }) => amount !== 0),
  );
}

/** Reads a file that `writeLvglFile` made. */
export function readLvglFile(file: Uint8Array): Lettering {
  const sections: Uint8Array[] = [];
  for (let rest = file; rest.length > 0 && sections.length < 5; ) {
    sections.push(rest);
    rest = rest.subarray(viewOf(rest).getUint32(0, true));
  }
  const [head, cmap, loca, glyf, kern] = sections;
  const [ascent, bottom] = [16, 18].map((at) => viewOf(head).getInt16(at, true));
  const [sharedAdvance, scale] = readNumbers(head, 30, 2, 2);
  const [hasLongStarts, hasLongIds, hasFractions, depth, offsetBits, sizeBits, advanceBits] =
    head.subarray(34);
  const codes = readCodes(cmap);
  const starts = readNumbers(loca, 12, hasLongStarts ? 4 : 2, codes.length);
  const glyphs = new Map<number, Glyph>();
  for (let i = 1; i < codes.length; i++) {
    const reader = new BitReader(glyf, starts[i], "high first");
    const steps = advanceBits > 0 ? reader.read(advanceBits) : sharedAdvance;
    const [left, y] = [reader.readSigned(offsetBits), reader.readSigned(offsetBits)];
    const [width, height] = [reader.read(sizeBits), reader.read(sizeBits)];
    const coverage = reader.readPixels(width * height, depth);
    const advance = hasFractions ? steps / SIXTEENTHS : steps;
    glyphs.set(codes[i], { width, height, left, top: y + height, advance, coverage });
  }
  const kerning = kern ? readKerning(kern, codes, hasLongIds ? 2 : 1, scale) : [];
  return { glyphs, kerning, lineHeight: ascent - bottom };
}
