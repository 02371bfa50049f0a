import { ColourTable } from "../palette/colour-table.js";
import type { Image } from "../picture/image.js";
import { OPAQUE } from "../picture/rgba.js";

/** Weighted colours, four numbers each: red, green, blue and a count of pixels. */
export type Points = Float64Array;

/** The red, green and blue that stand for some of the points. */
export type Centre = readonly number[];

/** More would cost time, and move the chosen colours very little. */
const MAX_POINTS = 1 << 15;

/** Sums of pixels in cells of the colour cube. The cells double in size whenever they run out. */
class Cells {
  #places = new ColourTable();
  #sums = new Float64Array(MAX_POINTS * 4);
  /** The bits of 8-bit red, green and blue that tell one cell from another. */
  #mask = 0xffffff;
  #doublings = 0;

  add(r: number, g: number, b: number): void {
    const at = this.#place(r, g, b);
    const sums = this.#sums;
    sums[at] += r;
    sums[at + 1] += g;
    sums[at + 2] += b;
    sums[at + 3]++;
    while (this.#places.size === MAX_POINTS) this.#double();
  }

  /** The mean colour of each cell, and its count. */
  points(): Points {
    const sums = this.#sums.subarray(0, this.#places.size * 4);
    return sums.map((sum, i) => (i % 4 === 3 ? sum : sum / sums[i | 3]));
  }

  #place(r: number, g: number, b: number): number {
    const places = this.#places;
    const cell = (((r >> 8) << 16) | (g & 0xff00) | (b >> 8)) & this.#mask;
    const known = places.get(cell, 0);
    if (known >= 0) return known;
    const at = places.size * 4;
    places.set(cell, 0, at);
    return at;
  }

  #double(): void {
    const old = this.#sums;
    // Blue, red and green take turns to lose their lowest bit.
    this.#mask &= ~(1 << ([0, 16, 8][this.#doublings % 3] + Math.floor(this.#doublings / 3)));
    this.#doublings++;
    this.#places = new ColourTable();
    this.#sums = new Float64Array(old.length);
    for (let from = 0; from < old.length; from += 4) {
      const count = old[from + 3];
      const at = this.#place(old[from] / count, old[from + 1] / count, old[from + 2] / count);
      for (let i = 0; i < 4; i++) this.#sums[at + i] += old[from + i];
    }
  }
}

/** The colours of a picture's opaque pixels, with close ones merged if there are many. */
export function histogram({ data }: Image): Points {
  const cells = new Cells();
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] >= OPAQUE) cells.add(data[at], data[at + 1], data[at + 2]);
  }
  return cells.points();
}

/** The squared distance between the colours at two offsets. */
export function distance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const red = a[i] - b[j];
  const green = a[i + 1] - b[j + 1];
  const blue = a[i + 2] - b[j + 2];
  return red * red + green * green + blue * blue;
}
