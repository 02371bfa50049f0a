// Our own tables of a font, which in C are arrays of structures.

import type { Code, Toolchain } from "../toolchain.js";
import { type PlainGlyph, type PlainPair, recordsOf } from "./records.js";
import { bitmapOf, glyphLine, tableOf } from "./tables.js";

/** All fonts share the types, so that one function can draw any of them. */
const TYPES = `#include <stdint.h>

#ifndef FARBKIT_FONT_TYPES
#define FARBKIT_FONT_TYPES
typedef struct {
  uint32_t code, offset;
  int16_t width, height, left, top, advance;
} farbkit_glyph;

typedef struct {
  uint16_t left, right;
  int16_t amount;
} farbkit_kerning;
#endif

`;

export const plain: Toolchain = {
  name: "plain",
  includes: TYPES,
  forms: {
    font2bit: {
      write({ symbol, asset }, writeArray, _, { header: hasHeader, attribute }) {
        const storage = hasHeader ? "const" : "static const";
        const bitmap = bitmapOf(asset, `${symbol}_bitmap`);
        const glyphs = recordsOf<PlainGlyph>(asset, "glyphs").map(
          ({ code, offset, width, height, left, top, advance }) =>
            glyphLine(code, [code, offset, width, height, left, top, advance]),
        );
        const pairs = recordsOf<PlainPair>(asset, "kerning").map(
          ({ left, right, amount }) => `  { ${left}, ${right}, ${amount} },\n`,
        );
        const declared = (type: string, name: string, { length }: ArrayLike<unknown>): Code => ({
          names: [name],
          declarations: hasHeader ? `extern const ${type} ${name}[${length}];\n` : "",
        });
        const table = (type: string, name: string, lines: readonly string[]): Code => ({
          ...declared(type, name, lines),
          definitions: [tableOf(`${storage} ${type} ${name}`, lines, attribute)],
        });
        return [
          { macros: Object.entries(asset.constants).map(([name, n]) => [`${symbol}_${name}`, n]) },
          {
            ...declared("uint8_t", bitmap.symbol, bitmap.bytes),
            definitions: writeArray(bitmap, `${storage} uint8_t`),
          },
          table("farbkit_glyph", `${symbol}_glyphs`, glyphs),
          // A program names this array whatever the font, and C has no empty ones.
          table(
            "farbkit_kerning",
            `${symbol}_kerning`,
            pairs.length > 0 ? pairs : ["  { 0, 0, 0 },\n"],
          ),
        ];
      },
    },
  },
};
