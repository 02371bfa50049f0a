// Laying farbfeld pixels over a background, and noticing when that leaves nothing to see.

import { viewOf } from "../io/bytes.js";
import { option, type Warn } from "../io/wording.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import { FULL, getPixel, type Rgba } from "../picture/rgba.js";
import { areNear, formatColour, NEAR } from "./colour.js";

const NO_ALPHA = "the picture vanishes, as every pixel has an alpha of 0; save it without alpha";

/** One channel of a pixel, laid over that of an opaque background. */
export function over(value: number, alpha: number, background: number): number {
  return Math.round((value * alpha + background * (FULL - alpha)) / FULL);
}

/** Lays pixels over a background, in place, which makes them opaque. */
export function flatten(pixels: Uint8Array, { r, g, b }: Rgba): void {
  const view = viewOf(pixels);
  for (let at = 0; at < pixels.length; at += PIXEL_BYTES) {
    const alpha = view.getUint16(at + 6);
    if (alpha === FULL) continue;
    view.setUint16(at, over(view.getUint16(at), alpha, r));
    view.setUint16(at + 2, over(view.getUint16(at + 2), alpha, g));
    view.setUint16(at + 4, over(view.getUint16(at + 4), alpha, b));
    view.setUint16(at + 6, FULL);
  }
}

/** Where the first pixel from `start` on is that differs from the one before it, or else the end. */
function endOfRun(words: Int32Array, start: number): number {
  const first = words[start - 2];
  const second = words[start - 1];
  let at = start;
  while (at < words.length && words[at] === first && words[at + 1] === second) at += 2;
  return at;
}

/**
 * Notices a picture whose pixels differ, but which comes out blank: nothing but its background or, with
 * none, wholly transparent. It stops looking as soon as something shows.
 */
export class BlankCheck {
  readonly #background?: Rgba;
  #first?: Rgba;
  #hasContent = false;
  #hasAlpha = false;
  #shows = false;

  constructor(background: Rgba | undefined) {
    this.#background = background;
  }

  /** `pixels` start at a multiple of four bytes in their buffer. */
  add(pixels: Uint8Array): void {
    if (this.#shows) return;
    const view = viewOf(pixels);
    const words = new Int32Array(pixels.buffer, pixels.byteOffset, pixels.length / 4);
    for (let at = 0; at < words.length && !this.#shows; at = endOfRun(words, at + 2)) {
      const pixel = getPixel(view, at * 4);
      this.#first ??= pixel;
      const first = this.#first;
      this.#hasAlpha ||= pixel.a > 0;
      this.#hasContent ||= !areNear(pixel, first) || Math.abs(pixel.a - first.a) > NEAR;
      this.#shows = this.#background
        ? !areNear(laidOver(pixel, this.#background), this.#background)
        : this.#hasAlpha;
    }
  }

  finish(warn: Warn): void {
    if (this.#shows || !this.#hasContent) return;
    if (this.#background && this.#hasAlpha) {
      warn(
        `the picture vanishes against its background, #${formatColour(this.#background)}; give another with ${option("background", "COLOUR")}`,
      );
    } else {
      warn(NO_ALPHA);
    }
  }
}

/** As a `BlankCheck` with no background, for the channel values of a whole picture. */
export function warnOfZeroAlpha(data: Uint16Array, warn: Warn): void {
  for (let at = 3; at < data.length; at += 4) if (data[at] > 0) return;
  if (data.some((value, at) => Math.abs(value - data[at % 4]) > NEAR)) warn(NO_ALPHA);
}

function laidOver({ r, g, b, a }: Rgba, background: Rgba): Rgba {
  return {
    r: over(r, a, background.r),
    g: over(g, a, background.g),
    b: over(b, a, background.b),
    a: FULL,
  };
}
