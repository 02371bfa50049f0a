// A GFXfont, under the names that Adafruit's fontconvert gives to its arrays.

import { PROGMEM } from "../../c-array.js";
import type { Toolchain } from "../toolchain.js";
import { type AdafruitGlyph, recordsOf } from "./records.js";
import { bitmapOf, glyphLine, tableOf } from "./tables.js";

/** Libraries that only borrow the format may have no such file, and define its types themselves. */
const INCLUDES = `#include <stdint.h>
#if defined __has_include
#if __has_include(<gfxfont.h>)
#include <gfxfont.h>
#endif
#else
#include <gfxfont.h>
#endif
${PROGMEM}`;

export const adafruit: Toolchain = {
  name: "adafruit",
  includes: INCLUDES,
  forms: {
    font2bit: {
      write({ symbol, asset }, writeArray, _, { header: hasHeader, attribute }) {
        const { first, last, line_height } = asset.constants;
        const [bitmaps, glyphs] = [`${symbol}Bitmaps`, `${symbol}Glyphs`];
        const lines = recordsOf<AdafruitGlyph>(asset, "glyphs").map(
          ({ code, offset, width, height, advance, x, y }) =>
            glyphLine(code, [offset, width, height, advance, x, y]),
        );
        const font = `
${hasHeader ? "" : "static "}const PROGMEM GFXfont ${symbol} = {
  (uint8_t *)${bitmaps}, (GFXglyph *)${glyphs}, ${first}, ${last}, ${line_height}
};
`;
        return [
          {
            names: [symbol, bitmaps, glyphs],
            declarations: hasHeader ? `extern const GFXfont ${symbol};\n` : "",
            definitions: [
              ...writeArray(bitmapOf(asset, bitmaps), "static const PROGMEM uint8_t"),
              tableOf(`static const PROGMEM GFXglyph ${glyphs}`, lines, attribute),
              font,
            ],
          },
        ];
      },
    },
  },
};
