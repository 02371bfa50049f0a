// How much of the machine's limits a frame takes.

import type { Placement } from "./placement.js";
import type { SpriteSettings } from "./settings.js";

/** The most pieces that any line of a frame has, and the most that their widths add up to. */
export interface LineUsage {
  readonly pieces: number;
  readonly pixels: number;
}

export function lineUsage(cover: readonly Placement[]): LineUsage {
  let [pieces, pixels] = [0, 0];
  // Either count can only rise on a line where a piece starts.
  for (const line of new Set(cover.map(({ y }) => y))) {
    const onLine = cover.filter(({ y, height }) => y <= line && line < y + height);
    pieces = Math.max(pieces, onLine.length);
    pixels = Math.max(
      pixels,
      onLine.reduce((sum, { width }) => sum + width, 0),
    );
  }
  return { pieces, pixels };
}

/** How far a cover is past the limits, or 0. Too many pieces in all is worse than any full line. */
export function overload(cover: readonly Placement[], { limits, sprites }: SpriteSettings): number {
  const { onLine, pixelsOnLine = Infinity } = sprites;
  const { pieces, pixels } = lineUsage(cover);
  const onLines = Math.max(0, pieces - onLine, (pixels - pixelsOnLine) / 8);
  return Math.max(0, cover.length - limits.pieces.most) * 1000 + onLines;
}
