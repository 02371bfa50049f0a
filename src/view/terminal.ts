import { NearestColour } from "../palette/nearest.js";
import { type Rgba, rgba8 } from "../picture/rgba.js";

/** Words a 16-bit colour for an SGR sequence: what follows `38;` or `48;`. */
export type Ink = (r: number, g: number, b: number) => string;

const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];
/** The colours before this one belong to the user's theme, and could be anything. */
const FIRST_FIXED = 16;

export function directInk(r: number, g: number, b: number): string {
  return `2;${Math.round(r / 257)};${Math.round(g / 257)};${Math.round(b / 257)}`;
}

/** xterm's colours from 16 on: a cube of 6x6x6, then 24 greys. */
export function indexedInk(): Ink {
  const cube: Rgba[] = CUBE_LEVELS.flatMap((r) =>
    CUBE_LEVELS.flatMap((g) => CUBE_LEVELS.map((b) => rgba8(r, g, b))),
  );
  const greys = Array.from({ length: 24 }, (_, i) => 8 + 10 * i).map((v) => rgba8(v, v, v));
  const search = new NearestColour([...cube, ...greys]);
  return (r, g, b) => `5;${FIRST_FIXED + search.find(r, g, b)}`;
}

/** ssh and sudo drop COLORTERM, so terminals that always have 24-bit colour are known by name too. */
export function hasDirectColour({
  COLORTERM = "",
  TERM = "",
  WT_SESSION,
}: Readonly<Record<string, string | undefined>>): boolean {
  if (COLORTERM !== "") return /^(truecolor|24bit)$/i.test(COLORTERM);
  return /direct|truecolor|kitty|ghostty|alacritty|wezterm|^foot/.test(TERM) || Boolean(WT_SESSION);
}
