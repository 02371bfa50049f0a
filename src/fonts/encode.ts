// font2bit: fonts to an asset in one library's format, and a preview of that asset.

import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import {
  integerOption,
  type Named,
  type OptionsOf,
  readOptions,
  requiredOption,
  switchOption,
  textOption,
} from "../io/options.js";
import { alternatives, quote } from "../io/text.js";
import { option, warnerOf } from "../io/wording.js";
import type { Asset } from "../output/index.js";
import type { Image } from "../picture/image.js";
import { checkSheetOptions, SHEET_OPTIONS } from "../picture/sheet.js";
import { sizeOption } from "../picture/size.js";
import { describeCharacters, requestsOf } from "./characters.js";
import { drawLines, inRows, linesOf } from "./draw.js";
import { adafruit } from "./formats/adafruit.js";
import type { FontFormat } from "./formats/format.js";
import { lvgl } from "./formats/lvgl.js";
import { plain } from "./formats/plain.js";
import { u8g2 } from "./formats/u8g2.js";
import { type FontInput, type FontSource, mergeFonts, sourcesOf } from "./merge.js";
import { checkCell, checkGlyphOptions, GLYPH_OPTIONS, MAX_SIZE, parseSize } from "./options.js";

const ENCODER = "font2bit";
const FORMATS: readonly FontFormat[] = [adafruit, lvgl, u8g2, plain];
export type FontFormatName = Named<"adafruit" | "lvgl" | "u8g2" | "plain">;

/** The characters on a line of a preview that has no text of its own. */
const SAMPLE_LINE = 32;

export const FONT_OPTIONS = {
  /** The library that is to draw the font. */
  format: requiredOption<FontFormatName>(),
  ...GLYPH_OPTIONS,
  ...SHEET_OPTIONS,
  /** The size of each character's cell, in a font that is a picture. */
  cell: sizeOption("the font is a picture, with a character in each cell of this size"),
  /** The rows of such a cell that lie above the baseline. The default is all. */
  baseline: integerOption("N", "N rows of a cell lie above the baseline (default: all)"),
  /** The blank columns after each glyph of such a picture. The default is 1. */
  spacing: integerOption("N", "leave N pixels after each cell's glyph (default: 1)", 0, MAX_SIZE),
  /** Each glyph of such a picture keeps its place in its cell, and the cell's width. */
  monospace: switchOption("give each cell's glyph the width of the cell"),
  /** The firmware's LVGL has `LV_FONT_FMT_TXT_LARGE`, and so takes larger glyphs and more of them. */
  large: switchOption("LVGL is built with LV_FONT_FMT_TXT_LARGE"),
};
export interface FontOptions extends OptionsOf<typeof FONT_OPTIONS> {}

export const FONT_PREVIEW_OPTIONS = {
  /** What to draw. The default is every character of the font. */
  text: textOption("TEXT", "what the preview shows (default: every character)"),
};
export interface FontPreviewOptions extends OptionsOf<typeof FONT_PREVIEW_OPTIONS> {}

export function findFontFormat(name: string): FontFormat {
  const names = alternatives(FORMATS.map((format) => format.name));
  return (
    FORMATS.find((format) => format.name === String(name).toLowerCase()) ??
    fail("usage", `${quote(String(name))} is not a format of fonts; give ${names}`, { word: name })
  );
}

function checkFontOptions(options: FontOptions, format: FontFormat): void {
  const { depth = 1, large, cell, baseline, spacing, monospace } = options;
  checkGlyphOptions(options);
  if (depth > 1 && !format.hasGrey)
    fail("usage", `${format.name} has one bit a pixel; leave out ${option("depth")}`);
  if (large && !format.hasLargeForm)
    fail("usage", `${format.name} has no large form; leave out ${option("large")}`);
  if (cell !== undefined) checkCell(cell, baseline);
  checkSheetOptions(options);
  if (spacing !== undefined) checkInteger(option("spacing"), spacing, 0, MAX_SIZE);
  if (spacing !== undefined && monospace)
    fail("usage", `give ${option("spacing")} or ${option("monospace")}, not both`);
}

/** Checks the options at once, and returns what makes an asset by them. */
export function fontEncoding(options: FontOptions): (sources: readonly FontSource[]) => Asset {
  const format = findFontFormat(options.format);
  checkFontOptions(options, format);
  const {
    depth = 1,
    face,
    cell,
    gap,
    margin,
    baseline,
    spacing,
    monospace,
    large = false,
  } = options;
  const warn = warnerOf(options);
  const recipe = {
    ...format.rendering,
    hinting: options.hinting ?? format.rendering.hinting,
    size: options.size === undefined ? undefined : parseSize(options.size),
    depth,
    face,
    kerning: format.hasKerning === true && options.kerning !== false,
    sheet: { cell, gap, margin, baseline, spacing, monospace: monospace || undefined },
  };
  return (sources) => {
    const requests = requestsOf(options, sources.length);
    const font = mergeFonts(sources, { ...recipe, requests }, warn);
    return {
      encoder: ENCODER,
      ...format.pack(font, large, warn),
      ...(font.notice && { notice: font.notice }),
      target: { toolchain: format.name, machine: format.name },
    };
  };
}

/** One font, or several merged into one, as font2bit converts them. */
export function fontAsset(fonts: FontInput | readonly FontInput[], options: FontOptions): Asset {
  return fontEncoding(readOptions(FONT_OPTIONS, options))(sourcesOf(fonts));
}

/** Text in black on white, drawn from the bytes of a font's asset as its library would draw it. */
export function previewFont(asset: Asset, options: FontPreviewOptions = {}): Image {
  const { text } = readOptions(FONT_PREVIEW_OPTIONS, options);
  if (asset?.encoder !== ENCODER || !asset.target)
    fail("usage", "there is no font to draw; give an asset from fontAsset");
  const font = findFontFormat(asset.target.toolchain).unpack(asset);
  if (text === undefined) return drawLines(font, inRows([...font.glyphs.keys()], SAMPLE_LINE));
  const lines = linesOf(text);
  const missing = lines.flat().filter((code) => !font.glyphs.has(code));
  if (missing.length > 0)
    warnerOf(options)(
      `the preview leaves out ${describeCharacters(missing)}, which the font lacks`,
    );
  return drawLines(font, lines);
}
