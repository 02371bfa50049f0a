import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { quote } from "../io/text.js";
import { FULL, type Rgba, rgba8 } from "../picture/rgba.js";

/** Channel values, or hex as on the command line: `rrggbb`, `rrggbbaa`, or four digits each. */
export type Colour = Rgba | string;

export function isColour(text: string): boolean {
  return /^#?(?:[\da-f]{6}|[\da-f]{8}|[\da-f]{12}|[\da-f]{16})$/i.test(text);
}

export function parseColour(text: string): Rgba {
  if (!isColour(text)) {
    fail(
      "usage",
      `${quote(text)} is not a colour; give hex as rrggbb, rrggbbaa, rrrrggggbbbb or rrrrggggbbbbaaaa`,
      { word: text },
    );
  }
  const digits = text.replace("#", "");
  const size = digits.length < 12 ? 2 : 4;
  const channel = (i: number): number =>
    Number.parseInt(digits.slice(i * size, (i + 1) * size) || "f".repeat(size), 16) *
    (size === 2 ? 257 : 1);
  return { r: channel(0), g: channel(1), b: channel(2), a: channel(3) };
}

export function toRgba(colour: Colour): Rgba {
  if (typeof colour === "string") return parseColour(colour);
  for (const channel of ["r", "g", "b", "a"] as const) {
    checkInteger(`a colour's ${channel}`, colour[channel], 0, FULL);
  }
  return colour;
}

/** The shortest hex that `parseColour` reads back exactly, with no `#`. */
export function formatColour({ r, g, b, a }: Rgba): string {
  const channels = a === FULL ? [r, g, b] : [r, g, b, a];
  const size = channels.every((value) => value % 257 === 0) ? 2 : 4;
  return channels.map((value) => value.toString(16).padStart(4, "0").slice(0, size)).join("");
}

export function someAreNear(colours: readonly Rgba[]): boolean {
  return colours.some((one, i) => colours.slice(0, i).some((other) => areNear(one, other)));
}

export function isSameRgb(a: Rgba, b: Rgba): boolean {
  return a.r === b.r && a.g === b.g && a.b === b.b;
}

/** The most that a channel of two colours differs, if the eye takes them for one. */
export const NEAR = 7 * 257;

export function areNear(a: Rgba, b: Rgba): boolean {
  return Math.max(Math.abs(a.r - b.r), Math.abs(a.g - b.g), Math.abs(a.b - b.b)) <= NEAR;
}

/** Even steps from black to white, rounded to 8 bits so that they survive a paint program. */
export function greyRamp(count: number): Rgba[] {
  return Array.from({ length: count }, (_, i) => {
    const level = Math.round((i * 255) / (count - 1));
    return rgba8(level, level, level);
  });
}

/** Brightness by the weights of Rec. 601, from 0 to 65535. It decides which grey a colour becomes. */
export function luma601(r: number, g: number, b: number): number {
  return (77 * r + 150 * g + 29 * b) >> 8;
}

/** Brightness by the weights of Rec. 709, unscaled. It orders the entries of a screen's palettes. */
export function luma709({ r, g, b }: Rgba): number {
  return 2126 * r + 7152 * g + 722 * b;
}
