// The NES makes a video signal, not RGB, so each emulator has its own chart of what the codes show.

import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option, type Warn } from "../io/wording.js";
import { FULL, isTransparent, type Rgba, rgba8 } from "../picture/rgba.js";
import { formatColour } from "./colour.js";
import { NearestColour } from "./nearest.js";
import type { PaletteWords } from "./words.js";

// Common values for the 2C02.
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

/** This black is blacker than black, and upsets televisions. */
const UNSAFE_BLACK = 0x0d;

/** A colour that is this far from the chart, in steps of 255, was not picked from it. */
const FAR = 8;

function chartOf(given: readonly Rgba[] | undefined): Rgba[] {
  if (!given) return NES_RGB.map((rgb) => rgba8(rgb >> 16, (rgb >> 8) & 255, rgb & 255));
  if (given.length < NES_RGB.length) {
    fail(
      "usage",
      `${option("chart")} has ${plural(given.length, "colour")}, but the NES has ${NES_RGB.length} codes; give an emulator's whole palette file`,
    );
  }
  return given.slice(0, NES_RGB.length).map((colour) => ({ ...colour, a: FULL }));
}

/** A byte for each colour, which picks it from the `given` chart or ours. */
export function nesCodes(given?: readonly Rgba[]): PaletteWords {
  const chart = chartOf(given);
  // Of equal blacks and whites, the first here is written, so those are the customary ones.
  const codes = [0x0f, 0x30, ...chart.keys()].filter((code) => code !== UNSAFE_BLACK);
  const search = new NearestColour(codes.map((code) => chart[code]));
  return {
    wordBytes: 1,
    chart,
    hasOtherCharts: true,
    isGiven: given !== undefined,
    read(bytes) {
      const wrong = bytes.findIndex((byte) => byte >= chart.length);
      if (wrong < 0) return Array.from(bytes, (byte) => chart[byte]);
      fail(
        "read",
        `palette entry ${wrong} is ${bytes[wrong]}, but the NES has colours 0 to 63; an emulator's RGB file is no list of codes, so leave the machine out, or give it as ${option("chart")}`,
      );
    },
    write: (colours) => Uint8Array.from(colours, ({ r, g, b }) => codes[search.find(r, g, b)]),
  };
}

/** Warns once if colours were far from what they became, as the codes may then be wrong. */
export function warnOfFarColours(
  { hasOtherCharts, isGiven }: PaletteWords,
  pairs: Iterable<readonly [wanted: Rgba, shown: Rgba]>,
  warn: Warn,
): void {
  if (!hasOtherCharts) return;
  let [farthest, names] = [FAR * 257, ""];
  for (const [wanted, shown] of pairs) {
    const gap = Math.hypot(wanted.r - shown.r, wanted.g - shown.g, wanted.b - shown.b);
    if (gap <= farthest || isTransparent(wanted)) continue;
    farthest = gap;
    names = `#${formatColour(wanted)} becomes #${formatColour(shown)}`;
  }
  if (names === "") return;
  warn(
    `${names}, which is far from it; ${isGiven ? "check that the art has that chart's colours" : `if the art has an emulator's colours, give its palette file as ${option("chart", "FILE")}`}`,
  );
}
