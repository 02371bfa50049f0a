// Colours that tell indices apart, for graphics that use only a few neighbouring greys of many.

import { type Rgba, rgba8 } from "../../picture/rgba.js";

/** Greys are hard to tell apart if they differ by less than this share of the way from black to white. */
const NEAR = 1 / 6;
/** A region's ends are estimates, so some of its pixels may be anything. */
const MOST = 0.8;
/** The golden angle, as a share of a turn. Hues that are this far apart never bunch. */
const HUE_STEP = 0.381966;

/** Black, white, and then hues, light and dark in turn. No two are equal. */
export function contrastColours(count: number): Rgba[] {
  return Array.from({ length: count }, (_, index) => {
    if (index < 2) return rgba8(255 * index, 255 * index, 255 * index);
    const [middle, swing] = index % 2 ? [175, 80] : [100, 100];
    const channel = (third: number): number =>
      Math.round(middle + swing * Math.cos(2 * Math.PI * (index * HUE_STEP + third / 3)));
    return rgba8(channel(0), channel(1), channel(2));
  });
}

/** Whether most of what is drawn has nearly the grey of the background. `counts` has each index's pixels. */
export function lacksContrast(counts: Uint32Array): boolean {
  const background = counts.indexOf(Math.max(...counts));
  let [drawn, faint] = [0, 0];
  for (const [index, count] of counts.entries()) {
    if (index === background) continue;
    drawn += count;
    if (Math.abs(index - background) < NEAR * counts.length) faint += count;
  }
  return faint > MOST * drawn;
}
