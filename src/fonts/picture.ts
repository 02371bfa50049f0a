// font2ff: fonts to a picture of cells, or of some text.

import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import {
  integerOption,
  type OptionsOf,
  readOptions,
  switchOption,
  textOption,
} from "../io/options.js";
import { option, warnerOf } from "../io/wording.js";
import type { Image } from "../picture/image.js";
import { sizeOption } from "../picture/size.js";
import { coverageOf } from "./bits.js";
import { MAX_GLYPHS, requestsOf } from "./characters.js";
import { drawCells, drawLines, inRows, linesOf } from "./draw.js";
import { type Font, trimmed } from "./font.js";
import { type FontSource, mergeFonts, sourcesOf } from "./merge.js";
import { checkCell, checkGlyphOptions, GLYPH_OPTIONS, parseSize } from "./options.js";

const CELLS_ACROSS = 16;

export const DRAW_FONT_OPTIONS = {
  ...GLYPH_OPTIONS,
  /** Draw this text, and not a sheet of all the characters. */
  text: textOption("TEXT", "draw this text, and not a sheet of characters"),
  /** The size of each character's cell. The default for a sheet is the smallest that holds them. */
  cell: sizeOption("put each character in a cell of this size"),
  /** The cells in a row of the sheet. The default is 16. */
  across: integerOption("N", "the cells in a row of the sheet (default: 16)", 1, MAX_GLYPHS),
  /** The rows of a cell that lie above the baseline. */
  baseline: integerOption("N", "N rows of a cell lie above the baseline"),
  /** Cut off what does not fit a cell. Otherwise that is an error. */
  clip: switchOption("cut off what does not fit a cell"),
};
export interface DrawFontOptions extends OptionsOf<typeof DRAW_FONT_OPTIONS> {}

function checkLayout(options: DrawFontOptions): void {
  const { text, cell, across, baseline, clip } = options;
  if (cell !== undefined) checkCell(cell, baseline);
  else if (baseline !== undefined || clip)
    fail(
      "usage",
      `${option(clip ? "clip" : "baseline")} is for cells; add ${option("cell", "WxH")}`,
    );
  if (across !== undefined) checkInteger(option("across"), across, 1, MAX_GLYPHS);
  const stray = (["across", "chars", "charsFrom"] as const).find(
    (key) => options[key] !== undefined,
  );
  if (stray && text !== undefined)
    fail("usage", `give ${option("text")} or ${option(stray)}, not both`);
}

/** The font with only the greys that its depth has. */
function withGreysOfDepth(font: Font): Font {
  const { depth } = font;
  const glyphs = Array.from(font.glyphs, ([code, glyph]) => {
    const coverage = glyph.coverage.map((ink) => coverageOf(ink >> (8 - depth), depth));
    return [code, trimmed({ ...glyph, coverage })] as const;
  });
  return { ...font, glyphs: new Map(glyphs) };
}

/** Checks the options at once, and returns what draws fonts by them. */
export function fontDrawing(options: DrawFontOptions): (sources: readonly FontSource[]) => Image {
  checkGlyphOptions(options);
  checkLayout(options);
  const { text, cell, across = CELLS_ACROSS, depth = 1, hinting = "font", face } = options;
  const size = options.size === undefined ? undefined : parseSize(options.size);
  const lines = text === undefined ? undefined : linesOf(text);
  const isProportional = lines !== undefined && cell === undefined;
  const kerning = isProportional && options.kerning !== false;
  const warn = warnerOf(options);
  return (sources) => {
    const asked = requestsOf({ ...options, chars: text ?? options.chars }, sources.length);
    // Beside a text, the ranges only say where its characters come from.
    const used = lines && new Set(lines.flat());
    const requests = used ? asked.filter(({ code }) => used.has(code)) : asked;
    const recipe = { size, depth, hinting, face, kerning, requests };
    const font = withGreysOfDepth(mergeFonts(sources, recipe, warn));
    if (isProportional) return drawLines(font, lines);
    const codes = requests.map(({ code }) => code);
    return drawCells(font, lines ?? inRows(codes, across), options);
  };
}

/** A sheet of a font's characters, or some text, in black on white, as font2ff draws it. */
export function drawFont(
  fonts: Uint8Array | readonly Uint8Array[],
  options: DrawFontOptions = {},
): Image {
  return fontDrawing(readOptions(DRAW_FONT_OPTIONS, options))(sourcesOf(fonts));
}
