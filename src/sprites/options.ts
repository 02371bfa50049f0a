import type { MethodName } from "../compress/index.js";
import { CHART_OPTIONS } from "../convert/index.js";
import { fail } from "../io/error.js";
import { parseInteger } from "../io/numbers.js";
import {
  integerOption,
  type OptionsOf,
  parsedOption,
  requiredOption,
  switchOption,
  textOption,
} from "../io/options.js";
import { listItems, quote } from "../io/text.js";
import type { SpriteMachineName } from "../machines/table.js";
import { MAX_TICKS, TOOLCHAIN_OPTIONS } from "../output/index.js";
import { SHEET_OPTIONS } from "../picture/sheet.js";
import { SCREEN_OPTIONS } from "../screens/index.js";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export type Preference = "pieces" | "tiles";

function parsePoint(text: string, flag: string): Point {
  const [, x, y] = /^(-?\d+),(-?\d+)$/.exec(listItems(text).join()) ?? [];
  if (x === undefined)
    fail("usage", `${flag} is ${quote(text)}; give x and y in pixels, such as 8,16`);
  return { x: Number(x), y: Number(y) };
}

function parseTicks(text: string, flag: string): number[][] {
  return text
    .split("/")
    .map((row) => listItems(row).map((ticks) => parseInteger(flag, ticks, 0, MAX_TICKS)));
}

export const SPRITE_OPTIONS = {
  machine: requiredOption<SpriteMachineName>(),
  ...SHEET_OPTIONS,
  /** Durations in sixtieths of a second: a list for each animation. The last value and the last list repeat. */
  ticks: parsedOption<readonly (readonly number[])[]>(
    "N[,N...][/...]",
    "show each frame for N sixtieths of a second",
    parseTicks,
  ),
  /** The size that the program sets for all its sprites, such as `8x16` or, on the SNES, `16/32`. */
  pieces: textOption("SIZE", "the machine's size of sprite, such as 8x16 or 16/32"),
  prefer: textOption<Preference>("pieces|tiles", "save those, at the cost of the others"),
  /** Give each frame a run of tiles of its own, which a game loads as it shows that frame. */
  stream: switchOption("give each frame its own tiles, to load as it is shown"),
  flips: SCREEN_OPTIONS.flips,
  /** The point of a frame that the tables give positions from. */
  pivot: parsedOption<Point>("X,Y", "give positions from this point of a frame", parsePoint),
  baseTile: integerOption("N", "the tables' number for the first tile"),
  basePalette: integerOption("N", "the tables' number for the first sub-palette"),
  usePalette: SCREEN_OPTIONS.usePalette,
  indices: SCREEN_OPTIONS.indices,
  /** The colour for entry 0 of every sub-palette, which a sprite shows as transparent. */
  backdrop: SCREEN_OPTIONS.backdrop,
  compress: textOption<MethodName>("METHOD", "compress the tiles: see bit-compress"),
  ...CHART_OPTIONS,
  ...TOOLCHAIN_OPTIONS,
};

export type SpriteOptions = OptionsOf<typeof SPRITE_OPTIONS> & {
  /** @internal The command writes the tiles to a file of their own. */
  readonly hasTileFile?: boolean;
};
