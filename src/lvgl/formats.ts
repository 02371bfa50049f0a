// LVGL 9's colour formats, as its lv_color.h numbers them, and how each is made of ours.

import type { Named } from "../io/options.js";

export interface LvglFormat {
  readonly name: string;
  readonly code: number;
  /** The bits of a pixel within a row. */
  readonly bits: number;
  /** What a row holds: indices after a palette, levels of alpha, or this direct colour of ours. */
  readonly rows: "indices" | "alpha" | { readonly direct: string };
  /** After the rows comes a byte of alpha for each pixel, at half their stride. */
  readonly alphaPlane?: boolean;
  /** A pixel's last byte means nothing, but LVGL copies it to layers that take it for alpha. */
  readonly spareByte?: boolean;
  /** Pure green stands for transparency. */
  readonly isKeyed?: boolean;
}

function direct<Name extends string>(
  name: Name,
  code: number,
  bits: number,
  ours: string,
): LvglFormat & { name: Name } {
  return { name, code, bits, rows: { direct: ours } };
}

export const DEPTHS = [1, 2, 4, 8] as const;

const ROWS = [
  ...DEPTHS.map(
    (bits, i) => ({ name: `I${bits}`, code: 0x07 + i, bits, rows: "indices" }) as const,
  ),
  ...DEPTHS.map((bits, i) => ({ name: `A${bits}`, code: 0x0b + i, bits, rows: "alpha" }) as const),
  direct("L8", 0x06, 8, "l8"),
  direct("AL88", 0x15, 16, "la88"),
  direct("RGB565", 0x12, 16, "rgb565"),
  direct("RGB565_SWAPPED", 0x1b, 16, "rgb565be"),
  { ...direct("RGB565A8", 0x14, 16, "rgb565"), alphaPlane: true },
  direct("ARGB8565", 0x13, 24, "argb8565"),
  direct("RGB888", 0x0f, 24, "bgr888"),
  { ...direct("XRGB8888", 0x11, 32, "bgrx8888"), spareByte: true },
  direct("ARGB8888", 0x10, 32, "bgra8888"),
] as const;

export const LVGL_FORMATS: readonly LvglFormat[] = ROWS;
export type LvglFormatName = Named<(typeof ROWS)[number]["name"]>;

export const FORMAT_PREFIX = "LV_COLOR_FORMAT_";

/** Our format for rows of `bits` to a pixel, with the leftmost in the high bits. */
export function packedRows(bits: number): { format: string; depth: number } {
  return { format: bits === 8 ? "Z" : "B", depth: bits };
}

export function rowBytes(width: number, { bits }: LvglFormat): number {
  return Math.ceil((width * bits) / 8);
}
