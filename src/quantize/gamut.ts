import { luma601 } from "../palette/colour.js";
import { FULL, type Rgba } from "../picture/rgba.js";

/** Where colours are written: red, green and blue at an offset, as in a picture's data. */
export type Channels = Uint16Array | Float64Array;

/** The colours that a result may use. Channels are whole numbers from 0 to 65535. */
export interface Gamut {
  readonly size: number;
  /** The most error that a pixel takes over from its neighbours, in any channel. */
  readonly mostOwed?: number;
  /** Writes the colour at the least RGB distance. */
  nearest(r: number, g: number, b: number, into: Channels, at: number): void;
  /**
   * For ordered dithering: finds `MIX_PARTS` colours whose average is the given one, and writes
   * number `part` of them, counted from the darkest.
   */
  mix(r: number, g: number, b: number, part: number, into: Channels, at: number): void;
}

export const MIX_PARTS = 64;

export function darkestFirst(a: Rgba, b: Rgba): number {
  return luma601(a.r, a.g, a.b) - luma601(b.r, b.g, b.b);
}

/** Keeps a value in a channel's range, or within `slack` of it. */
export function clamp(value: number, slack = 0): number {
  return Math.max(-slack, Math.min(value, FULL + slack));
}

/**
 * How far a dither's accumulated error may go past black and white: about half a step between
 * colours. With less, shadows come out too light. With more, colours outside the gamut bleed.
 */
export function slackOf({ size }: Gamut): number {
  return Math.round(FULL / 2 / Math.max(1, Math.cbrt(size) - 1));
}

/** One number for a colour. Its 48 bits fit a double. */
export function pack(r: number, g: number, b: number): number {
  return (r * 0x10000 + g) * 0x10000 + b;
}

/** The gamut's colour that is nearest to `colour`, with the same alpha. */
export function snap(gamut: Gamut, { r, g, b, a }: Rgba): Rgba {
  const found = new Uint16Array(3);
  gamut.nearest(r, g, b, found, 0);
  return { r: found[0], g: found[1], b: found[2], a };
}
