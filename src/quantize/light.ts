// A picture's values are sRGB, which is not in proportion to light: 128 gives 21.6% of the light of
// 255. The eye adds up the light of a dither's pixels, so true tones must be mixed as light.

import { luma601 } from "../palette/colour.js";
import { FULL } from "../picture/rgba.js";

/** The light of an sRGB value. Both are from 0 to 1. */
export function lightOf(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/** Undoes `lightOf`. */
export function valueOfLight(light: number): number {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055;
}

/** How bright the light of three channels is. */
export function luminance(r: number, g: number, b: number): number {
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

/** The scale on which colours are added up. Its amounts are from 0 to 65535, as channel values are. */
export interface Scale {
  readonly isLinear: boolean;
  /** The amount for each channel value. */
  readonly amounts: Uint16Array;
  /** The channel value for each amount. */
  readonly values: Uint16Array;
  /** The channel value of the grey that is as bright as a colour. */
  greyOf(r: number, g: number, b: number): number;
}

/** A curve from 0 to 1, as a table of channel values. */
export function tableOfCurve(curve: (unit: number) => number): Uint16Array {
  const table = new Uint16Array(FULL + 1);
  for (let i = 0; i <= FULL; i++) table[i] = Math.round(curve(i / FULL) * FULL);
  return table;
}

let linear: Scale | undefined;
let srgb: Scale | undefined;

export function linearScale(): Scale {
  if (linear) return linear;
  const [amounts, values] = [tableOfCurve(lightOf), tableOfCurve(valueOfLight)];
  const greyOf = (r: number, g: number, b: number): number =>
    r === g && g === b ? r : values[Math.round(luminance(amounts[r], amounts[g], amounts[b]))];
  linear = { isLinear: true, amounts, values, greyOf };
  return linear;
}

export function srgbScale(): Scale {
  if (srgb) return srgb;
  const same = new Uint16Array(FULL + 1);
  for (let i = 0; i <= FULL; i++) same[i] = i;
  srgb = { isLinear: false, amounts: same, values: same, greyOf: luma601 };
  return srgb;
}

function compressed(part: number): number {
  return part > 216 / 24389 ? Math.cbrt(part) : (841 / 108) * part + 4 / 29;
}

/** The CIELAB coordinates of red, green and blue light, where white is 1, 1, 1. */
export function labOf(r: number, g: number, b: number): [number, number, number] {
  const x = compressed(0.4339 * r + 0.3762 * g + 0.1899 * b);
  const y = compressed(luminance(r, g, b));
  const z = compressed(0.0178 * r + 0.1095 * g + 0.8727 * b);
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}
