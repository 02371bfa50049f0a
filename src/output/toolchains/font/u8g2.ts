// A font for U8g2, which is one array.

import type { Toolchain } from "../toolchain.js";
import { bitmapOf } from "./tables.js";

/** The library for Arduino keeps its C in a folder. */
const INCLUDES = `#if defined __has_include && !defined U8G2_FONT_SECTION
#if __has_include(<clib/u8g2.h>)
#include <clib/u8g2.h>
#endif
#endif
#ifndef U8G2_FONT_SECTION
#include "u8g2.h"
#endif
`;

export const u8g2: Toolchain = {
  name: "u8g2",
  includes: INCLUDES,
  forms: {
    font2bit: {
      write({ symbol, asset }, writeArray, _, { header: hasHeader }) {
        const array = bitmapOf(asset, symbol);
        const type = `${hasHeader ? "" : "static "}const U8G2_FONT_SECTION("${symbol}") uint8_t`;
        return [
          {
            names: [symbol],
            declarations: hasHeader
              ? `extern const uint8_t ${symbol}[${array.bytes.length}];\n`
              : "",
            definitions: writeArray(array, type),
          },
        ];
      },
    },
  },
};
