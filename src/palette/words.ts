import { viewOf } from "../io/bytes.js";
import { FarbkitError } from "../io/error.js";
import { type Rgba, rgba8 } from "../picture/rgba.js";
import { greyRamp, luma601 } from "./colour.js";
import { colourWord, narrow, readWord, widen, writeWord } from "./colour-word.js";
import { NearestColour } from "./nearest.js";

/** How a machine stores the colours of a palette. */
export interface PaletteWords {
  /** A palette is a whole number of words of this size. */
  readonly wordBytes: number;
  /** Every colour, where words pick from a chart and are not levels of red, green and blue. */
  readonly chart?: readonly Rgba[];
  read(bytes: Uint8Array): Rgba[];
  /** Narrows each colour to one that the machine can show. */
  write(colours: readonly Rgba[]): Uint8Array;
}

/** A word for each colour, drawn high bit first, such as `0BBBBBGGGGGRRRRR`. */
export function rgbWords(pattern: string, order?: "big"): PaletteWords {
  const layout = colourWord(pattern, order);
  const size = layout.bytes;
  return {
    wordBytes: size,
    read: (bytes) =>
      Array.from({ length: bytes.length / size }, (_, i) =>
        widen(readWord(viewOf(bytes), i * size, layout), layout),
      ),
    write(colours) {
      const bytes = new Uint8Array(colours.length * size);
      for (const [i, colour] of colours.entries()) {
        writeWord(viewOf(bytes), i * size, narrow(colour, layout), layout);
      }
      return bytes;
    },
  };
}

// The NES makes a video signal, not RGB, so emulators differ. These are common values for the 2C02.
// biome-ignore format: half a row of the console's chart on each line
const NES_RGB = [
  0x666666, 0x002a88, 0x1412a7, 0x3b00a4, 0x5c007e, 0x6e0040, 0x6c0600, 0x561d00,
  0x333500, 0x0b4800, 0x005200, 0x004f08, 0x00404d, 0x000000, 0x000000, 0x000000,
  0xadadad, 0x155fd9, 0x4240ff, 0x7527fe, 0xa01acc, 0xb71e7b, 0xb53120, 0x994e00,
  0x6b6d00, 0x388700, 0x0c9300, 0x008f32, 0x007c8d, 0x000000, 0x000000, 0x000000,
  0xffffff, 0x64b0ff, 0x9290ff, 0xc676ff, 0xf36aff, 0xfe6ecc, 0xfe8170, 0xea9e22,
  0xbcbe00, 0x88d800, 0x5ce430, 0x45e082, 0x48cdde, 0x4f4f4f, 0x000000, 0x000000,
  0xffffff, 0xc0dfff, 0xd3d2ff, 0xe8c8ff, 0xfbc2ff, 0xfec4ea, 0xfeccc5, 0xf7d8a5,
  0xe4e594, 0xcfef96, 0xbdf4ab, 0xb3f3cc, 0xb5ebf2, 0xb8b8b8, 0x000000, 0x000000,
];

/** A byte for each colour, which picks it from the chart. */
export function nesCodes(): PaletteWords {
  const chart = NES_RGB.map((rgb) => rgba8(rgb >> 16, (rgb >> 8) & 255, rgb & 255));
  // Of the equal blacks and whites, write the customary ones: black as $0D upsets televisions.
  const codes = [0x0f, 0x30, ...chart.keys()];
  const search = new NearestColour(codes.map((code) => chart[code]));
  return {
    wordBytes: 1,
    chart,
    read(bytes) {
      const wrong = bytes.findIndex((byte) => byte >= chart.length);
      if (wrong < 0) return Array.from(bytes, (byte) => chart[byte]);
      throw new FarbkitError(
        "read",
        `palette entry ${wrong} is ${bytes[wrong]}, but the NES has colours 0 to 63; for an emulator's RGB file, leave the machine out`,
      );
    },
    write: (colours) => Uint8Array.from(colours, ({ r, g, b }) => codes[search.find(r, g, b)]),
  };
}

/** Four shades to a byte, the first in the low bits. Shade 0 is white. */
export function gameBoyShades(): PaletteWords {
  const shades = greyRamp(4).reverse();
  return {
    wordBytes: 1,
    chart: shades,
    read: (bytes) =>
      [...bytes].flatMap((byte) => [0, 2, 4, 6].map((at) => shades[(byte >> at) & 3])),
    write(colours) {
      const bytes = new Uint8Array(Math.ceil(colours.length / 4));
      for (const [i, { r, g, b }] of colours.entries()) {
        bytes[i >> 2] |= (3 - (luma601(r, g, b) >> 14)) << ((i & 3) * 2);
      }
      return bytes;
    },
  };
}
