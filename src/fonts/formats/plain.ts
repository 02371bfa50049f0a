// Our own tables, for a program that draws its text itself. font2bit(1) has their layout.

import { viewOf } from "../../io/bytes.js";
import type { PlainGlyph, PlainPair } from "../../output/index.js";
import { BitWriter, unpackRows } from "../bits.js";
import { checkFields, type Font, type Glyph, type KerningPair, type Lettering } from "../font.js";
import { type FontFormat, type PackedFont, SIGNED_WORD } from "./format.js";

const GLYPH_BYTES = 18;
const PAIR_BYTES = 6;

/** The fields of 16 bits, which follow a glyph's code and offset. */
const SHORT_FIELDS = ["width", "height", "left", "top", "advance"] as const;
const LIMITS = Object.fromEntries(SHORT_FIELDS.map((name) => [name, SIGNED_WORD]));

function glyphTable(glyphs: readonly PlainGlyph[]): Uint8Array {
  const bytes = new Uint8Array(glyphs.length * GLYPH_BYTES);
  const view = viewOf(bytes);
  for (const [i, { code, offset, ...shorts }] of glyphs.entries()) {
    checkFields<string>(code, shorts, LIMITS, "its field", "use a smaller size");
    view.setUint32(i * GLYPH_BYTES, code, true);
    view.setUint32(i * GLYPH_BYTES + 4, offset, true);
    for (const [field, name] of SHORT_FIELDS.entries())
      view.setInt16(i * GLYPH_BYTES + 8 + field * 2, shorts[name], true);
  }
  return bytes;
}

function pack(font: Font): PackedFont {
  const { depth } = font;
  const bitmap = new BitWriter("high first");
  const glyphs = Array.from(font.glyphs, ([code, glyph]): PlainGlyph => {
    const { width, height, left, top, advance, coverage } = glyph;
    const offset = bitmap.length;
    for (let y = 0; y < height; y++) {
      bitmap.writePixels(coverage.subarray(y * width, (y + 1) * width), depth);
      bitmap.padToByte();
    }
    return { code, offset, width, height, left, top, advance };
  });
  const numbers = new Map(glyphs.map(({ code }, i) => [code, i]));
  const kerning = font.kerning
    .map(
      ({ left, right, amount }): PlainPair => ({
        left: numbers.get(left) as number,
        right: numbers.get(right) as number,
        amount: Math.round(amount),
      }),
    )
    .filter(({ amount }) => amount !== 0);
  const pairs = new BitWriter("low first");
  for (const { left, right, amount } of kerning)
    for (const value of [left, right, amount]) pairs.write(value, 16);
  return {
    constants: {
      depth,
      line_height: font.lineHeight,
      ascent: font.ascent,
      glyph_count: glyphs.length,
      kerning_count: kerning.length,
    },
    parts: [
      { name: "bitmap", bytes: bitmap.bytes() },
      { name: "glyphs", bytes: glyphTable(glyphs) },
      { name: "kerning", bytes: pairs.bytes() },
    ],
    records: { glyphs, kerning },
  };
}

function unpack({ constants, parts: [bitmap, table, pairs] }: PackedFont): Lettering {
  const { depth, line_height: lineHeight } = constants;
  const glyphs = new Map<number, Glyph>();
  for (let at = 0, view = viewOf(table.bytes); at < view.byteLength; at += GLYPH_BYTES) {
    const [width, height, left, top, advance] = SHORT_FIELDS.map((_, field) =>
      view.getInt16(at + 8 + field * 2, true),
    );
    const rows = bitmap.bytes.subarray(view.getUint32(at + 4, true));
    const coverage = unpackRows(rows, { width, height }, Math.ceil((width * depth) / 8), depth);
    glyphs.set(view.getUint32(at, true), { width, height, left, top, advance, coverage });
  }
  const codes = [...glyphs.keys()];
  const kerning: KerningPair[] = [];
  for (let at = 0, view = viewOf(pairs.bytes); at < view.byteLength; at += PAIR_BYTES) {
    const [left, right] = [at, at + 2].map((field) => codes[view.getUint16(field, true)]);
    kerning.push({ left, right, amount: view.getInt16(at + 4, true) });
  }
  return { glyphs, kerning, lineHeight };
}

export const plain: FontFormat = {
  name: "plain",
  rendering: { hinting: "font" },
  hasGrey: true,
  hasKerning: true,
  pack,
  unpack,
};
