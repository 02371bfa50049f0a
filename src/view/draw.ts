import type { Sink } from "../io/bytes.js";
import { collect } from "../io/memory.js";
import { checkInteger } from "../io/numbers.js";
import { checkOptions } from "../io/options.js";
import { option } from "../io/wording.js";
import { layOver } from "../picture/backdrop.js";
import { checkImage, type Image } from "../picture/image.js";
import { rgba8 } from "../picture/rgba.js";
import { averageAreas, sampleNearest, scaledSize } from "../picture/scale.js";
import { directInk, type Ink, indexedInk } from "./terminal.js";

/** The widest drawing, in characters. */
export const MAX_COLUMNS = 0xffff;

export interface ViewOptions {
  /** Scale the picture, up or down, to this many characters. */
  readonly width?: number;
  /** With no `width`, a picture wider than this many characters is shrunk. 80 by default. */
  readonly columns?: number;
  /** The terminal has 24-bit colour. Otherwise xterm's 256 colours are used. */
  readonly trueColour?: boolean;
}

/** Its foreground colour is one pixel, and its background the pixel below. */
const UPPER_HALF = "▀";
const RESET = "\x1b[0m";

/** Both are among the 256 colours. */
const CHEQUER = [rgba8(158, 158, 158), rgba8(108, 108, 108)];
const SQUARE_BITS = 2;

function atWidth(image: Image, width: number): Image {
  const size = scaledSize(image, width / image.width);
  return width < image.width ? averageAreas(image, size) : sampleNearest(image, size);
}

/** The rows `y` and `y + 1`. Below the last row of an odd height the terminal shows through. */
function line({ width, height, data }: Image, y: number, ink: Ink): string {
  const inkAt = (at: number): string => ink(data[at], data[at + 1], data[at + 2]);
  let text = "";
  let foreground = "";
  let background = "";
  for (let x = 0; x < width; x++) {
    const upper = inkAt((y * width + x) * 4);
    const lower = y + 1 < height ? inkAt(((y + 1) * width + x) * 4) : "";
    if (upper !== foreground) text += `\x1b[38;${upper}m`;
    if (lower !== background) text += `\x1b[48;${lower}m`;
    text += UPPER_HALF;
    foreground = upper;
    background = lower;
  }
  return `${text}${RESET}\n`;
}

/** Draws a picture for a terminal, with two pixels in each character. */
export function draw(image: Image, options: ViewOptions, sink: Sink): void {
  const { width, columns = 80, trueColour } = options;
  if (width !== undefined) checkInteger(option("width"), width, 1, MAX_COLUMNS);
  checkInteger(option("columns"), Math.min(columns, MAX_COLUMNS), 1, MAX_COLUMNS);
  if (image.data.length === 0) return;
  const ink = trueColour ? directInk : indexedInk();
  const shown = atWidth(image, width ?? Math.min(image.width, columns, MAX_COLUMNS));
  layOver(shown, (x, y) => CHEQUER[((x ^ y) >> SQUARE_BITS) & 1]);
  for (let y = 0; y < shown.height; y += 2) sink.write(Buffer.from(line(shown, y, ink)));
}

/** The text, with its escape sequences, that shows a picture in a terminal. */
export function view(image: Image, options: ViewOptions = {}): string {
  return collect((sink) => draw(checkImage(image), checkOptions(options), sink)).toString();
}
