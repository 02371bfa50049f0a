// Turns a font file's glyphs into pixels. No other file knows of FreeType.

import type * as FreeType from "@julusian/freetype2";
import { fail } from "../../io/error.js";
import { asBuffer } from "../../io/input.js";
import { alternatives } from "../../io/text.js";
import { option } from "../../io/wording.js";
import { unpackRows } from "../bits.js";
import { describeCharacter } from "../characters.js";
import {
  type Face,
  type FontMetrics,
  type Glyph,
  type KerningPair,
  NO_PIXELS,
  trimmed,
} from "../font.js";
import { NO_KERNING, readKerning } from "./kerning.js";
import { type FontFile, reading, refuseDamaged } from "./open.js";

/** The resolution at which Adafruit's fontconvert takes points. */
const DOTS_PER_INCH = 141;
const MAX_GLYPH_SIDE = 4096;

/** FreeType measures in 64ths of a pixel. */
const UNIT = 64;

export interface FontSize {
  readonly amount: number;
  readonly isInPoints: boolean;
}

/** The ways to fit outlines to the grid: by the font's own hints, by FreeType's, or not at all. */
export const HINTINGS = {
  font: {},
  auto: { forceAutohint: true },
  none: { noHinting: true },
} satisfies Record<string, FreeType.LoadFlags>;
export type Hinting = keyof typeof HINTINGS;

export interface Rendering {
  readonly size?: FontSize;
  readonly depth: number;
  readonly hinting: Hinting;
  /** Advances are as the font was designed, and not rounded or hinted. */
  readonly hasExactAdvances?: boolean;
}

function loadFreeType(): typeof FreeType {
  try {
    return require("@julusian/freetype2");
  } catch (cause) {
    fail(
      "read",
      "this needs the package @julusian/freetype2, which cannot be loaded; reinstall farbkit on this machine, with npm's --include=optional",
      { cause },
    );
  }
}

/** Sets the size. A bitmap font that has only one keeps it, whatever is asked. */
function setSize(face: FreeType.FontFace, size: FontSize | undefined): void {
  const { faceFlags, availableSizes } = face.properties();
  if (faceFlags.scalable) {
    if (!size) fail("usage", `the font comes in any size; add ${option("size", "N")}, in pixels`);
    if (size.isInPoints) face.setCharSize(size.amount, 0, DOTS_PER_INCH, 0);
    else face.setPixelSizes(0, size.amount);
    return;
  }
  const sizes = availableSizes.map(({ yppem }) => Math.round(yppem / UNIT));
  if (sizes.length === 0) throw new Error("it has neither outlines nor bitmaps");
  const index = sizes.length === 1 ? 0 : sizes.indexOf(size ? pixelsOf(size) : -1);
  if (index < 0)
    fail("usage", `the font is made of bitmaps; give ${option("size")} ${alternatives(sizes)}`);
  face.selectSize(index);
}

export function pixelsOf({ amount, isInPoints }: FontSize): number {
  return isInPoints ? Math.round((amount * DOTS_PER_INCH) / 72) : amount;
}

function metricsOf(properties: FreeType.FontFaceProperties, scale: number): FontMetrics {
  const { size, underlinePosition, underlineThickness } = properties;
  return {
    size: size.yppem,
    lineHeight: Math.max(0, Math.floor(size.height / UNIT)),
    ascent: Math.max(0, Math.ceil(size.ascender / UNIT)),
    // FreeType gives the middle of the stroke, where fonts and LVGL have its top.
    underlinePosition: Math.round((underlinePosition + Math.trunc(underlineThickness / 2)) * scale),
    underlineThickness: Math.round(underlineThickness * scale),
  };
}

/** What renders a glyph, given its index in the font. `scale` is the pixels in a font unit. */
function renderer(
  face: FreeType.FontFace,
  { depth, hinting, hasExactAdvances }: Rendering,
  scale: number,
): (index: number) => Glyph {
  const { RenderMode, PixelMode, GlyphFormat } = loadFreeType();
  const depths = new Map([
    [PixelMode.MONO, 1],
    [PixelMode.GRAY2, 2],
    [PixelMode.GRAY4, 4],
    [PixelMode.GRAY, 8],
  ]);
  // Light hinting moves only heights, and so keeps the shapes that exact advances were made for.
  const greyMode = hinting === "auto" ? RenderMode.LIGHT : RenderMode.NORMAL;
  const mode = depth === 1 ? RenderMode.MONO : greyMode;
  // Beside its outlines, a font may have bitmaps for some sizes, and those have no grey.
  const noBitmap = depth > 1 && face.properties().faceFlags.scalable;
  const flags = { ...HINTINGS[hinting], loadTarget: mode, noBitmap };
  return (index) => {
    const loaded = face.loadGlyph(index, flags);
    const { metrics } = loaded;
    if (Math.max(metrics.width, metrics.height) > MAX_GLYPH_SIDE * UNIT)
      throw new Error(`it is over ${MAX_GLYPH_SIDE} pixels a side`);
    const isOutline = loaded.format === GlyphFormat.OUTLINE;
    const { bitmap, bitmapLeft, bitmapTop } = isOutline ? face.renderGlyph(mode) : loaded;
    const advance =
      isOutline && hasExactAdvances
        ? face.loadGlyph(index, { noScale: true }).metrics.horiAdvance * scale
        : Math.round(metrics.horiAdvance / UNIT);
    if (!bitmap) return { ...NO_PIXELS, advance };
    const { width, height, buffer, pitch, pixelMode } = bitmap;
    const coverage = unpackRows(buffer, bitmap, pitch, depths.get(pixelMode) ?? 8);
    const glyph = { width, height, left: bitmapLeft ?? 0, top: bitmapTop ?? 0, advance, coverage };
    // Bitmap fonts often pad every glyph to one box.
    return isOutline ? glyph : trimmed(glyph);
  };
}

function kerningOf(
  { tables }: FontFile,
  face: FreeType.FontFace,
  codes: readonly number[],
  scale: number,
): KerningPair[] {
  if (!tables) return [];
  // Several characters may share a glyph.
  const codesOfGlyph = new Map<number, number[]>();
  for (const code of codes) {
    const index = face.getCharIndex(code) ?? 0;
    codesOfGlyph.set(index, [...(codesOfGlyph.get(index) ?? []), code]);
  }
  const pairs: KerningPair[] = [];
  for (const [first, second, units] of readKerning(tables, new Set(codesOfGlyph.keys()))) {
    if (Math.abs(units * scale) > MAX_GLYPH_SIDE)
      throw new Error(`a pair is moved by over ${MAX_GLYPH_SIDE} pixels`);
    for (const left of codesOfGlyph.get(first) ?? [])
      for (const right of codesOfGlyph.get(second) ?? [])
        pairs.push({ left, right, amount: units * scale });
  }
  return pairs;
}

export function openFace(file: FontFile, rendering: Rendering): Face {
  const { NewMemoryFace } = loadFreeType();
  const face = reading("the font", () => NewMemoryFace(asBuffer(file.bytes), file.face));
  const properties = reading("the font", () => {
    setSize(face, rendering.size);
    return face.properties();
  });
  if (!face.getFirstChar()) {
    const wayOut = file.tables ? "give it some in a font editor" : "convert it with pcf2bdf";
    fail("read", `the font has no characters in Unicode; ${wayOut}`);
  }
  const { size, unitsPerEM, faceFlags } = properties;
  const scale = unitsPerEM > 0 ? size.xScale / 65536 / UNIT : 0;
  const render = renderer(face, rendering, scale);
  return {
    metrics: metricsOf(properties, scale),
    notice: file.notice,
    charset: file.charset,
    isScalable: faceFlags.scalable,
    glyph(code) {
      const index = face.getCharIndex(code);
      if (index === null) return undefined;
      try {
        const flaw = file.findFlaw?.(code);
        if (flaw) throw new Error(flaw);
        return render(index);
      } catch (error) {
        const what = `the glyph for ${describeCharacter(code)}`;
        refuseDamaged(what, error, "leave it out");
      }
    },
    kerning: (codes) =>
      reading("the font's kerning", () => kerningOf(file, face, codes, scale), `use ${NO_KERNING}`),
  };
}
