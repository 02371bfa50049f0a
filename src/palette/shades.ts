import type { Warn } from "../io/wording.js";
import { FULL, type Rgba } from "../picture/rgba.js";
import { areNear, formatColour, luma601, luma709 } from "./colour.js";

/** Even greys, of which index 0 is black, or white if they are `whiteFirst`. */
export interface Ramp {
  /** A power of two. */
  readonly count: number;
  readonly whiteFirst?: boolean;
}

/** Where a colour lies along a ramp, from 0 at index 0 to 65535. */
export function placeOn({ whiteFirst }: Ramp, { r, g, b }: Omit<Rgba, "a">): number {
  return whiteFirst ? FULL - luma601(r, g, b) : luma601(r, g, b);
}

/** The index for a place, when the indices from `first` on share the ramp evenly. */
export function shadeAt(place: number, { count }: Ramp, first = 0): number {
  return first + ((place * (count - first)) >> 16);
}

/**
 * Gives each of a few different colours an index of its own from `first` on, in order of brightness.
 * Each gets its nearest shade where it can, and two that are nearest to one are moved apart.
 */
export function separateShades(colours: readonly Rgba[], ramp: Ramp, first = 0): number[] {
  const sign = ramp.whiteFirst ? -1 : 1;
  const order = [...colours.keys()].sort(
    (a, b) => sign * (luma709(colours[a]) - luma709(colours[b])),
  );
  const shades = colours.map(() => 0);
  let shade = first - 1;
  for (const [rank, i] of order.entries()) {
    const lastAllowed = ramp.count - colours.length + rank;
    shade = Math.min(Math.max(shadeAt(placeOn(ramp, colours[i]), ramp), shade + 1), lastAllowed);
    shades[i] = shade;
  }
  return shades;
}

/** Warns if two colours that look alike got `shades` a quarter of the ramp apart, or more. */
export function warnOfPulledApart(
  colours: readonly Rgba[],
  shades: readonly number[],
  { count }: Ramp,
  wayOut: string,
  warn: Warn,
): void {
  for (const [i, colour] of colours.entries()) {
    const other = colours.findIndex(
      (one, j) => areNear(one, colour) && Math.abs(shades[i] - shades[j]) * 4 >= count - 1,
    );
    if (other < 0) continue;
    warn(
      `#${formatColour(colour)} and #${formatColour(colours[other])} look alike, but become shades ${shades[i]} and ${shades[other]} of ${count}; ${wayOut}`,
    );
    return;
  }
}

export function isGrey({ r, g, b }: Rgba): boolean {
  return r === g && g === b;
}
