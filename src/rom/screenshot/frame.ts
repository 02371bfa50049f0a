// A screenshot as the machine made it: its own size again, and a number for each colour.

import { fail } from "../../io/error.js";
import type { Image } from "../../picture/image.js";
import { formatSize, type Size } from "../../picture/size.js";

export interface Frame extends Size {
  /** Each pixel's place in `colours`. */
  readonly pixels: Uint16Array;
  /** As 0xRRGGBB. */
  readonly colours: readonly number[];
}

/** A layer of tiles shows 256 at most. Blending and changes between lines add to that. */
export const MAX_COLOURS = 4096;
/** Overscan hides less than this much of a screen's side. */
const MOST_CROPPED = 0.2;
/** A frame's side is at most this many times the screen's, with its border or in a wider mode. */
const MOST_BORDER = 2.5;

export function toRgb(r: number, g: number, b: number): number {
  return ((r >> 8) << 16) | (g & 0xff00) | (b >> 8);
}

/** Where each run of equal lines starts, after the first. Steps are in pixels. */
function edgesOf(
  { data }: Image,
  [lines, lineStep]: readonly number[],
  [length, step]: readonly number[],
): number[] {
  const differs = (line: number): boolean => {
    for (let i = 0; i < length; i++) {
      const at = 4 * (line * lineStep + i * step);
      const before = at - 4 * lineStep;
      for (let k = 0; k < 3; k++) if (data[at + k] !== data[before + k]) return true;
    }
    return false;
  };
  return Array.from({ length: lines - 1 }, (_, i) => i + 1).filter(differs);
}

/**
 * One line of the screenshot for each of the machine's. Enlarging, by any factor, repeats lines in
 * a regular way, so this looks for the fewest lines that could have given these edges.
 */
function originalLines(edges: readonly number[], lines: number, screenSide: number): number[] {
  const most = Math.min(lines - 1, screenSide * MOST_BORDER);
  const least = Math.max(edges.length + 1, Math.ceil(screenSide * (1 - MOST_CROPPED)));
  for (let count = least; count <= most; count++) {
    const scale = lines / count;
    // Scalers round in different ways, but each puts all edges within one line of their true places.
    const errors = edges.map((edge) => edge - Math.round(edge / scale) * scale);
    const isDistinct = edges.every(
      (edge, i) => i === 0 || Math.round(edge / scale) > Math.round(edges[i - 1] / scale),
    );
    if (!isDistinct || Math.max(...errors) - Math.min(...errors) > 0.999) continue;
    // With a factor under 2, a few edges can fall that way by chance.
    if (count * scale ** -edges.length > 0.001 && !Number.isInteger(scale)) continue;
    const starts = new Map(edges.map((edge) => [Math.round(edge / scale), edge]));
    let line = 0;
    return Array.from({ length: count }, (_, i) => {
      line = starts.get(i) ?? line;
      return line;
    });
  }
  return Array.from({ length: lines }, (_, i) => i);
}

/** `screen` is the smallest that the machine has. */
export function frameOf(screenshot: Image, screen: Size): Frame {
  const { width, height, data } = screenshot;
  const across = [width, 1];
  const down = [height, width];
  const xs = originalLines(edgesOf(screenshot, across, down), width, screen.width);
  const ys = originalLines(edgesOf(screenshot, down, across), height, screen.height);
  const refuse = (fact: string): never =>
    fail(
      "read",
      `the screenshot ${fact}, so it was smoothed or shows more than the screen; have the emulator save it as PNG, with no filter`,
    );
  if (xs.length > screen.width * MOST_BORDER || ys.length > screen.height * MOST_BORDER)
    refuse(`has ${formatSize(screenshot)} pixels that are not repeats of a smaller picture's`);
  const numbers = new Map<number, number>();
  const pixels = new Uint16Array(xs.length * ys.length);
  let done = 0;
  for (const y of ys) {
    for (const x of xs) {
      const at = 4 * (y * width + x);
      const colour = toRgb(data[at], data[at + 1], data[at + 2]);
      const number = numbers.get(colour) ?? numbers.size;
      numbers.set(colour, number);
      pixels[done++] = number;
    }
  }
  if (numbers.size > MAX_COLOURS) refuse(`has over ${MAX_COLOURS} colours`);
  return { width: xs.length, height: ys.length, pixels, colours: [...numbers.keys()] };
}
