// The quantiser takes one picture, so screens that must be fitted together are joined into one.

import { roundUp } from "../io/numbers.js";
import { createImage, type Image } from "../picture/image.js";
import { readerOf } from "../picture/in-memory.js";
import type { Size } from "../picture/size.js";
import { padded } from "./padding.js";

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/**
 * Pictures one below the other. If their widths differ, they are cut into columns of one width. To
 * fill up the narrow ones would give weight to colours that are not there.
 */
export class Strip {
  readonly image: Image;
  /** The size that each picture has in it, if they are several and all have one size. */
  readonly cell?: Size;
  readonly #pictures: readonly Image[];
  readonly #side: number;

  /** Squares of `side` pixels stay whole. */
  constructor(pictures: readonly Image[], side: number) {
    this.#pictures = pictures;
    this.#side = side;
    if (pictures.length === 1) {
      this.image = pictures[0];
      return;
    }
    const whole = pictures.map((picture) => {
      const size = { width: roundUp(picture.width, side), height: roundUp(picture.height, side) };
      const isWhole = size.width === picture.width && size.height === picture.height;
      return isWhole ? picture : padded(readerOf(picture), size).readImage();
    });
    const width = whole.map((picture) => picture.width).reduce(greatestDivisor);
    const pixels = whole.reduce((sum, picture) => sum + picture.width * picture.height, 0);
    this.image = createImage({ width, height: pixels / width });
    const { height } = whole[0];
    if (whole.every((one) => one.width === width && one.height === height))
      this.cell = { width, height };
    this.#eachRun((picture, x, y, start) => {
      const from = (y * whole[picture].width + x) * 4;
      this.image.data.set(whole[picture].data.subarray(from, from + width * 4), start * 4);
    });
  }

  /** Takes a value for each pixel of the strip, and gives each picture its own. */
  split(values: Uint8Array): Uint8Array[] {
    if (this.#pictures.length === 1) return [values];
    const parts = this.#pictures.map(({ width, height }) => new Uint8Array(width * height));
    this.#eachRun((picture, x, y, start) => {
      const { width, height } = this.#pictures[picture];
      const length = Math.min(this.image.width, width - x);
      if (y < height) parts[picture].set(values.subarray(start, start + length), y * width + x);
    });
    return parts;
  }

  /** Visits each row of the strip: where it is from, and the number of its first pixel. */
  #eachRun(visit: (picture: number, x: number, y: number, start: number) => void): void {
    const step = this.image.width;
    let start = 0;
    for (const [picture, { width, height }] of this.#pictures.entries()) {
      for (let x = 0; x < width; x += step) {
        for (let y = 0; y < roundUp(height, this.#side); y++, start += step)
          visit(picture, x, y, start);
      }
    }
  }
}
