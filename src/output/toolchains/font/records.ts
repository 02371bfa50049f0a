// The records of a font's asset, which font2bit fills in and the files beside this one spell as C.

import type { Asset } from "../../asset.js";

interface GlyphRecord {
  readonly code: number;
  /** Where its pixels start in the part `bitmap`. */
  readonly offset: number;
  readonly width: number;
  readonly height: number;
  readonly advance: number;
}

export interface PlainGlyph extends GlyphRecord {
  readonly left: number;
  readonly top: number;
}

/** `left` and `right` are places in the list of glyphs. */
export interface PlainPair {
  readonly left: number;
  readonly right: number;
  readonly amount: number;
}

/** `x` and `y` lead from the pen to the top left pixel, with `y` downwards. */
export interface AdafruitGlyph extends GlyphRecord {
  readonly x: number;
  readonly y: number;
}

/** `x` and `y` lead from the pen to the bottom left corner, with `y` upwards. `advance` is in 16ths. */
export interface LvglGlyph extends GlyphRecord {
  readonly x: number;
  readonly y: number;
}

export interface LvglFont {
  readonly size: number;
  readonly depth: number;
  /** The rows of a line above its baseline, and below it. */
  readonly ascent: number;
  readonly descent: number;
  readonly underline: readonly [position: number, thickness: number];
  /** It needs `LV_FONT_FMT_TXT_LARGE`. */
  readonly large: boolean;
}

/** Some codes, whose glyphs are numbered from `glyph` on. */
export interface LvglRange {
  readonly start: number;
  readonly length: number;
  readonly glyph: number;
  /** The distance from `start` of each code that has a glyph. It is empty if all of them do. */
  readonly list: readonly number[];
}

interface KerningValues {
  /** A value times this is in 256ths of a pixel. */
  readonly scale: number;
  readonly values: readonly number[];
}

interface KerningPairs extends KerningValues {
  /** The two glyphs of each value. */
  readonly ids: readonly number[];
}

/** The values have a row for each left class and a column for each right class, both from 1. */
interface KerningClasses extends KerningValues {
  readonly rows: number;
  readonly columns: number;
  /** The class of each glyph, or 0 if it has none. */
  readonly left: readonly number[];
  readonly right: readonly number[];
}

export type LvglKerning = KerningPairs | KerningClasses;

/** The bytes in which LVGL's kerning pairs hold the number of a glyph. */
export function lvglIdBytes(glyphCount: number): number {
  return glyphCount > 255 ? 2 : 1;
}

export function recordsOf<Item>(asset: Pick<Asset, "records">, name: string): readonly Item[] {
  return (asset.records?.[name] ?? []) as readonly Item[];
}
