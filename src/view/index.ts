import type { Sink } from "../io/bytes.js";
import { collect } from "../io/memory.js";
import { checkInteger } from "../io/numbers.js";
import { integerOption, type OptionsOf, readOptions, unflaggedOption } from "../io/options.js";
import { option } from "../io/wording.js";
import { NearestColour } from "../palette/nearest.js";
import { layOver } from "../picture/backdrop.js";
import { checkImage, type Image, type ImageInput } from "../picture/image.js";
import { type Rgba, rgba8 } from "../picture/rgba.js";
import { averageAreas, sampleNearest, scaledSize } from "../picture/scale.js";

/** Writes a 16-bit colour as the part of an SGR escape sequence that follows `38;` or `48;`. */
type ColourCode = (r: number, g: number, b: number) => string;

const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];
/** The colours before this one belong to the user's theme, and could be anything. */
const FIRST_FIXED = 16;

function directCode(r: number, g: number, b: number): string {
  return `2;${Math.round(r / 257)};${Math.round(g / 257)};${Math.round(b / 257)}`;
}

/** xterm's colours from 16 on: a cube of 6x6x6, then 24 greys. */
function indexedCode(): ColourCode {
  const cube: Rgba[] = CUBE_LEVELS.flatMap((r) =>
    CUBE_LEVELS.flatMap((g) => CUBE_LEVELS.map((b) => rgba8(r, g, b))),
  );
  const greys = Array.from({ length: 24 }, (_, i) => 8 + 10 * i).map((v) => rgba8(v, v, v));
  const search = new NearestColour([...cube, ...greys]);
  return (r, g, b) => `5;${FIRST_FIXED + search.find(r, g, b)}`;
}

/** ssh and sudo drop COLORTERM, so terminals that always have 24-bit colour are also named. */
export function hasDirectColour({
  COLORTERM = "",
  TERM = "",
  WT_SESSION,
}: Readonly<Record<string, string | undefined>>): boolean {
  if (COLORTERM !== "") return /^(truecolor|24bit)$/i.test(COLORTERM);
  return /direct|truecolor|kitty|ghostty|alacritty|wezterm|^foot/.test(TERM) || Boolean(WT_SESSION);
}

/** The widest drawing, in characters. */
const MAX_COLUMNS = 0xffff;

export const VIEW_OPTIONS = {
  /** Scale the picture, up or down, to this many characters. */
  width: integerOption("N", "scale to N characters, up or down", 1, MAX_COLUMNS),
  /** With no `width`, a picture wider than this many characters is shrunk. 80 by default. */
  columns: unflaggedOption<number>(),
  /** The terminal has 24-bit colour. Otherwise xterm's 256 colours are used. */
  trueColour: unflaggedOption<boolean>(),
};

export type ViewOptions = OptionsOf<typeof VIEW_OPTIONS>;

/** Its foreground colour is one pixel, and its background the pixel below. */
const UPPER_HALF = "▀";
const RESET = "\x1b[0m";

/** The chequerboard behind transparent pixels. Both greys are among xterm's 256 colours. */
const CHEQUER = [rgba8(158, 158, 158), rgba8(108, 108, 108)];
const SQUARE_BITS = 2;

function atWidth(image: Image, width: number): Image {
  const size = scaledSize(image, width / image.width);
  return width < image.width ? averageAreas(image, size) : sampleNearest(image, size);
}

/** The rows `y` and `y + 1`. Below the last row of an odd height the terminal shows through. */
function line({ width, height, data }: Image, y: number, codeOf: ColourCode): string {
  const codeAt = (at: number): string => codeOf(data[at], data[at + 1], data[at + 2]);
  let text = "";
  let foreground = "";
  let background = "";
  for (let x = 0; x < width; x++) {
    const upper = codeAt((y * width + x) * 4);
    const lower = y + 1 < height ? codeAt(((y + 1) * width + x) * 4) : "";
    if (upper !== foreground) text += `\x1b[38;${upper}m`;
    if (lower !== background) text += `\x1b[48;${lower}m`;
    text += UPPER_HALF;
    foreground = upper;
    background = lower;
  }
  return `${text}${RESET}\n`;
}

/** Draws a picture for a terminal, with two pixels in each character. */
export function drawInTerminal(image: Image, options: ViewOptions, sink: Sink): void {
  const { width, columns = 80, trueColour } = readOptions(VIEW_OPTIONS, options);
  if (width !== undefined) checkInteger(option("width"), width, 1, MAX_COLUMNS);
  checkInteger(option("columns"), Math.min(columns, MAX_COLUMNS), 1, MAX_COLUMNS);
  if (image.data.length === 0) return;
  const codeOf = trueColour ? directCode : indexedCode();
  const shown = atWidth(image, width ?? Math.min(image.width, columns, MAX_COLUMNS));
  layOver(shown, (x, y) => CHEQUER[((x ^ y) >> SQUARE_BITS) & 1]);
  for (let y = 0; y < shown.height; y += 2) sink.write(Buffer.from(line(shown, y, codeOf)));
}

/** The text, with its escape sequences, that shows a picture in a terminal. */
export function view(image: ImageInput, options: ViewOptions = {}): string {
  return new TextDecoder().decode(
    collect((sink) => drawInTerminal(checkImage(image), options, sink)),
  );
}
