// Adafruit GFX's GFXfont: one bit a pixel, and a record for every code from the first to the last.

import { fail } from "../../io/error.js";
import { option, type Warn } from "../../io/wording.js";
import type { AdafruitGlyph } from "../../output/index.js";
import { BitReader, BitWriter } from "../bits.js";
import { describeCharacter } from "../characters.js";
import { checkFields, type Font, type Glyph, type Lettering, NO_PIXELS } from "../font.js";
import { BYTE, type FontFormat, type PackedFont, SIGNED_BYTE, WORD } from "./format.js";

const LIBRARY = "Adafruit GFX";
const LIMITS = {
  width: BYTE,
  height: BYTE,
  advance: BYTE,
  "x offset": SIGNED_BYTE,
  "y offset": SIGNED_BYTE,
};
const MOVE_CODES = `move it, as with ${option("range", "0x20ac=0x80")}`;

function recordOf(code: number, glyph: Glyph, offset: number): AdafruitGlyph {
  const { width, height, advance, left: x } = glyph;
  // The library's baseline is the last row of a capital, and not the line below it.
  const y = 1 - glyph.top;
  const values = { width, height, advance, "x offset": x, "y offset": y };
  checkFields(code, values, LIMITS, LIBRARY, "use a smaller size");
  const last = { "offset of the last byte": offset + Math.max(0, (width * height - 1) >> 3) };
  const wayOut = "take fewer characters, or a smaller size";
  checkFields(code, last, { "offset of the last byte": WORD }, LIBRARY, wayOut);
  return { code, offset, width, height, advance, x, y };
}

/** A GFXglyph as an AVR has it, for the languages that have no such structure. */
function bytesOfRecord({ offset, width, height, advance, x, y }: AdafruitGlyph): number[] {
  return [offset, offset >> 8, width, height, advance, x, y];
}

function pack({ glyphs, lineHeight }: Font, _: boolean, warn: Warn): PackedFont {
  const codes = [...glyphs.keys()];
  const [first, last] = [codes[0], codes[codes.length - 1]];
  checkFields(last, { code: last }, { code: WORD }, LIBRARY, MOVE_CODES);
  const bitmap = new BitWriter("high first");
  const records: AdafruitGlyph[] = [];
  for (let code = first; code <= last; code++) {
    const glyph = glyphs.get(code) ?? { ...NO_PIXELS, advance: 0 };
    records.push(recordOf(code, glyph, bitmap.length));
    bitmap.writePixels(glyph.coverage, 1);
    bitmap.padToByte();
  }
  if (lineHeight > 255)
    fail("read", `a line is ${lineHeight} high, but ${LIBRARY} holds 255; use a smaller size`);
  if (last > 255) {
    warn(
      `${LIBRARY} itself prints only codes up to 255, and ${describeCharacter(last)} makes the table ${records.length} records long; ${MOVE_CODES}`,
    );
  }
  return {
    constants: { first, last, line_height: lineHeight },
    parts: [
      { name: "bitmap", bytes: bitmap.bytes() },
      { name: "glyphs", bytes: Uint8Array.from(records.flatMap(bytesOfRecord)) },
    ],
    records: { glyphs: records },
  };
}

function unpack({ constants, parts: [bitmap, table] }: PackedFont): Lettering {
  const glyphs = new Map<number, Glyph>();
  const records = new BitReader(table.bytes, 0, "low first");
  for (let code = constants.first; code <= constants.last; code++) {
    const [offset, width, height, advance] = [16, 8, 8, 8].map((bits) => records.read(bits));
    const [left, y] = [records.readSigned(8), records.readSigned(8)];
    if (width === 0 && advance === 0) continue;
    const coverage = new BitReader(bitmap.bytes, offset, "high first").readPixels(
      width * height,
      1,
    );
    glyphs.set(code, { width, height, left, top: 1 - y, advance, coverage });
  }
  return { glyphs, kerning: [], lineHeight: constants.line_height };
}

export const adafruit: FontFormat = {
  name: "adafruit",
  rendering: { hinting: "font" },
  pack,
  unpack,
};
