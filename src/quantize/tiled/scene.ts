import type { Image } from "../../picture/image.js";
import { OPAQUE } from "../../picture/rgba.js";

export const SIDE = 8;
export const CELL_PIXELS = SIDE * SIDE;

/** A picture cut into cells of 8x8 pixels, and those into the areas that share a sub-palette. */
export class Scene {
  readonly columns: number;
  readonly cellCount: number;
  readonly areaCount: number;
  /** Red, green and blue from 0 to 255, then 1 if it is opaque: each pixel of each cell in turn. */
  readonly pixels: Uint8Array;
  readonly areaOf: Int32Array;
  readonly hasClear: boolean;

  /** `areaSide` is in cells. */
  constructor({ width, height, data }: Image, areaSide: number) {
    this.columns = width / SIDE;
    this.cellCount = (width * height) / CELL_PIXELS;
    const across = Math.ceil(this.columns / areaSide);
    this.areaCount = across * Math.ceil(height / SIDE / areaSide);
    this.areaOf = Int32Array.from({ length: this.cellCount }, (_, cell) => {
      const [x, y] = [cell % this.columns, Math.floor(cell / this.columns)];
      return Math.floor(y / areaSide) * across + Math.floor(x / areaSide);
    });
    const pixels = new Uint8Array(width * height * 4);
    let hasClear = false;
    for (let pixel = 0; pixel < width * height; pixel++) {
      const [from, to] = [this.placeOf(pixel) * 4, pixel * 4];
      for (let i = 0; i < 3; i++) pixels[to + i] = Math.round(data[from + i] / 257);
      pixels[to + 3] = Number(data[from + 3] >= OPAQUE);
      hasClear ||= pixels[to + 3] === 0;
    }
    this.pixels = pixels;
    this.hasClear = hasClear;
  }

  /** Where a pixel of the scene is in the picture, in reading order. */
  placeOf(pixel: number): number {
    const { columns } = this;
    const cell = pixel >> 6;
    const y = Math.floor(cell / columns) * SIDE + ((pixel >> 3) & 7);
    return (y * columns + (cell % columns)) * SIDE + (pixel & 7);
  }
}

/** Numbers from 0 up to 1 that are the same in every run (Park and Miller's generator). */
export function steadyRandom(): () => number {
  let state = 20260101;
  return () => {
    state = (state * 48271) % 0x7fffffff;
    return state / 0x7fffffff;
  };
}

/** The numbers below `count`, in a mixed order that is the same in every run. */
export function shuffled(count: number): Int32Array {
  const random = steadyRandom();
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const other = Math.floor(random() * (i + 1));
    order[i] = order[other];
    order[other] = i;
  }
  return order;
}
