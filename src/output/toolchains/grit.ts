// The names that grit gives to a Game Boy Advance picture's arrays.

import type { Part } from "../asset.js";
import type { ArrayWriter } from "../c-array.js";
import { arrayCode, type Element, paddedLength, palettePart } from "./arrays.js";
import type { Code, Toolchain } from "./toolchain.js";

const WORD: Element = ["unsigned int", "uint32_t"];
const HALFWORD: Element = ["unsigned short", "uint16_t"];

/** For each part of a screen, how its name ends, and its element. */
const SCREEN_ARRAYS: Readonly<Record<string, readonly [string, Element]>> = {
  tiles: ["Tiles", WORD],
  map: ["Map", HALFWORD],
  palettes: ["Pal", HALFWORD],
};

/** An array, and a macro for its length in bytes. */
function withLength(writeArray: ArrayWriter, symbol: string, part: Part, element: Element): Code {
  const code = arrayCode(writeArray, symbol, { ...part, aligned: true }, element);
  return { ...code, macros: [[`${symbol}Len`, paddedLength(part, element)]] };
}

export const grit: Toolchain = {
  name: "grit",
  machines: ["gba4", "gba8", "bgr555"],
  includes: "",
  forms: {
    ff2map: {
      write: ({ symbol, asset }, writeArray) =>
        asset.parts.map((part) => {
          const [ending, element] = SCREEN_ARRAYS[part.name];
          return withLength(writeArray, symbol + ending, part, element);
        }),
    },
    ff2bit: {
      write({ symbol, asset: { parts, palette } }, writeArray, { machine }) {
        if (!palette) return [withLength(writeArray, `${symbol}Bitmap`, parts[0], WORD)];
        return [
          withLength(writeArray, `${symbol}Tiles`, parts[0], WORD),
          withLength(writeArray, `${symbol}Pal`, palettePart(palette, machine), HALFWORD),
        ];
      },
    },
    ff2pal: {
      write: ({ symbol, asset }, writeArray) => [
        withLength(writeArray, `${symbol}Pal`, asset.parts[0], HALFWORD),
      ],
    },
  },
};
