// A font once it is pixels: what the font files give, what the formats pack, and what is drawn.

import { fail } from "../io/error.js";
import { describeCharacter } from "./characters.js";

/** All lengths are in pixels, and are measured from the pen, which stands on the baseline. */
export interface Glyph {
  readonly width: number;
  readonly height: number;
  /** From the pen rightwards to the first column. */
  readonly left: number;
  /** From the baseline upwards to the top of the first row. */
  readonly top: number;
  /** How far the pen then moves. It may have a fraction. */
  readonly advance: number;
  /** How much ink each pixel has, row by row, from 0 to 255. */
  readonly coverage: Uint8Array;
}

/** What is added to the advance of the character `left` when `right` follows it. */
export interface KerningPair {
  readonly left: number;
  readonly right: number;
  readonly amount: number;
}

/** What a font says of itself, in whole pixels. */
export interface FontMetrics {
  readonly size: number;
  /** From one baseline to the next. */
  readonly lineHeight: number;
  /** From the top of a line down to its baseline. */
  readonly ascent: number;
  /** Negative below the baseline. */
  readonly underlinePosition: number;
  readonly underlineThickness: number;
}

/** All that it takes to draw text. */
export interface Lettering extends Pick<FontMetrics, "lineHeight"> {
  /** By character code, in rising order. */
  readonly glyphs: ReadonlyMap<number, Glyph>;
  /** In rising order of `left`, and then of `right`. */
  readonly kerning: readonly KerningPair[];
}

export interface Font extends Lettering, FontMetrics {
  /** Its first file is made of outlines. Otherwise its lines were spaced pixel by pixel. */
  readonly isScalable: boolean;
  /** The bits that a pixel is to keep. */
  readonly depth: number;
  /** The copyright and licence of each file that gave a glyph. It may be empty. */
  readonly notice: string;
}

/** One file's glyphs at one size. */
export interface Face {
  readonly metrics: FontMetrics;
  readonly notice: string;
  /** It is made of outlines, and so comes in any size. */
  readonly isScalable: boolean;
  /** The encoding of its codes, if that is not Unicode. */
  readonly charset?: string;
  /** Undefined if it lacks the character. */
  glyph(code: number): Glyph | undefined;
  /** The pairs among these characters, in any order. */
  kerning(codes: readonly number[]): KerningPair[];
}

export const NO_PIXELS = { width: 0, height: 0, left: 0, top: 0, coverage: new Uint8Array(0) };

/** The glyph without its blank rows and columns at the edges. It draws the same. */
export function trimmed(glyph: Glyph): Glyph {
  const { width, height, coverage, advance } = glyph;
  let [x0, x1, y0, y1] = [width, 0, height, 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (coverage[y * width + x] === 0) continue;
      x0 = Math.min(x0, x);
      x1 = Math.max(x1, x + 1);
      y0 = Math.min(y0, y);
      y1 = y + 1;
    }
  }
  if (x1 === 0) return { ...NO_PIXELS, advance };
  if (x1 - x0 === width && y1 - y0 === height) return glyph;
  const kept = new Uint8Array((x1 - x0) * (y1 - y0));
  for (let y = y0; y < y1; y++)
    kept.set(coverage.subarray(y * width + x0, y * width + x1), (y - y0) * (x1 - x0));
  const [left, top] = [glyph.left + x0, glyph.top - y0];
  return { width: x1 - x0, height: y1 - y0, left, top, advance, coverage: kept };
}

/** How far some glyphs reach from the pen. `bottom` is negative below the baseline. */
export interface Bounds {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** The smallest box that holds each of the glyphs. It is all zeros if none has pixels. */
export function boundsOf(glyphs: Iterable<Glyph>): Bounds {
  let [left, right, top, bottom] = [Infinity, -Infinity, -Infinity, Infinity];
  for (const glyph of glyphs) {
    if (glyph.coverage.length === 0) continue;
    left = Math.min(left, glyph.left);
    right = Math.max(right, glyph.left + glyph.width);
    top = Math.max(top, glyph.top);
    bottom = Math.min(bottom, glyph.top - glyph.height);
  }
  return left < right ? { left, right, top, bottom } : { left: 0, right: 0, top: 0, bottom: 0 };
}

/** The lowest and the highest value that each of a format's fields holds, by its name in messages. */
export type FieldLimits<Name extends string> = Readonly<Record<Name, readonly [number, number]>>;

/** Refuses a glyph if one of its `values` would overflow the field that `library` has for it. */
export function checkFields<Name extends string>(
  code: number,
  values: Readonly<Record<Name, number>>,
  limits: FieldLimits<Name>,
  library: string,
  wayOut: string,
): void {
  for (const name in values) {
    const [min, max] = limits[name];
    if (values[name] >= min && values[name] <= max) continue;
    fail(
      "read",
      `the ${name} of ${describeCharacter(code)} is ${values[name]}, but ${library} holds ${min} to ${max}; ${wayOut}`,
    );
  }
}
