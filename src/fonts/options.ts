// The options that say which glyphs to make, for both font2bit and font2ff.

import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import {
  integerOption,
  listOption,
  negativeOption,
  type Option,
  type OptionsOf,
  textOption,
} from "../io/options.js";
import { alternatives, quote } from "../io/text.js";
import { option } from "../io/wording.js";
import type { Size } from "../picture/size.js";
import { type FontSize, HINTINGS, type Hinting, pixelsOf } from "./files/freetype.js";

/** The most pixels in a font's size, and in a side of a cell. */
export const MAX_SIZE = 1024;
const DEPTHS = [1, 2, 4, 8];
const MAX_FACE = 0xffff;

/** An option whose flag may be given again, and for which the library takes one item or a list. */
function oneOrMore<Item>(
  argument: string,
  help: string,
): Option<Item | readonly Item[], readonly string[]> {
  return { flag: listOption(argument, `${help}; may be given again`).flag };
}

export const GLYPH_OPTIONS = {
  /** The height of an em in pixels, or a text such as `9pt` for points at 141 dpi. */
  size: textOption<number | string>("N", "the size in pixels, or in points as 9pt"),
  /** Codes and ranges, such as `0x20-0x7e,0xb0`. `2:` in front takes them from the second font. */
  range: oneOrMore<string>("RANGES", "take these codes, such as 0x20-0x7e,0xb0"),
  /** The characters themselves. */
  chars: oneOrMore<string>("TEXT", "take these characters"),
  /** Texts, or the bytes of text files. Every character that they use is taken. */
  charsFrom: oneOrMore<string | Uint8Array>("FILE", "take every character that FILE uses"),
  /** The bits in a pixel. The default is 1. */
  depth: integerOption("BITS", "bits in a pixel: 1 (the default), 2, 4 or 8", 1, 8),
  /** How outlines are fitted to the grid of pixels. */
  hinting: textOption<Hinting>("HOW", "fit outlines to the pixels by font, auto or none"),
  /** `false` leaves out the kerning. */
  kerning: negativeOption("leave out the kerning"),
  /** The face of a collection, counting from 0. */
  face: integerOption("N", "take this face of a collection, counting from 0", 0, MAX_FACE),
};
export interface GlyphOptions extends OptionsOf<typeof GLYPH_OPTIONS> {}

export function parseSize(size: number | string): FontSize {
  const [, digits, unit] = /^(\d+)\s*(px|pt)?$/i.exec(String(size)) ?? [];
  const parsed = { amount: Number(digits), isInPoints: unit?.toLowerCase() === "pt" };
  if (parsed.amount >= 1 && pixelsOf(parsed) <= MAX_SIZE) return parsed;
  fail(
    "usage",
    `${option("size")} is ${quote(String(size))}; give a whole number of pixels from 1 to ${MAX_SIZE}, or of points, such as 9pt`,
  );
}

export function checkGlyphOptions({ depth = 1, hinting, face = 0 }: GlyphOptions): void {
  if (!DEPTHS.includes(depth))
    fail("usage", `${option("depth")} is ${depth}; give ${alternatives(DEPTHS)}`);
  if (hinting !== undefined && !Object.hasOwn(HINTINGS, hinting)) {
    const choices = alternatives(Object.keys(HINTINGS));
    fail("usage", `${option("hinting")} is ${quote(String(hinting))}; give ${choices}`);
  }
  checkInteger(option("face"), face, 0, MAX_FACE);
}

export function checkCell(cell: Size, baseline = 0): void {
  checkInteger("the cell's width", cell?.width, 1, MAX_SIZE);
  checkInteger("the cell's height", cell.height, 1, MAX_SIZE);
  checkInteger(option("baseline"), baseline, 0, cell.height);
}
