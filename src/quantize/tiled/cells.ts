import type { Image } from "../../picture/image.js";
import { OPAQUE } from "../../picture/rgba.js";

export const CELL_SIDE = 8;
export const CELL_PIXELS = CELL_SIDE * CELL_SIDE;

/** A picture cut into cells of 8x8 pixels, and those into the areas that share a sub-palette. */
export class CellPicture {
  readonly columns: number;
  readonly cellCount: number;
  readonly areaCount: number;
  /** The pixels, cell by cell. Each is red, green and blue from 0 to 255, then 1 if it is opaque. */
  readonly pixels: Uint8Array;
  readonly areaOf: Int32Array;
  readonly hasClear: boolean;

  /** `areaSide` is in cells. */
  constructor({ width, height, data }: Image, areaSide: number) {
    this.columns = width / CELL_SIDE;
    this.cellCount = (width * height) / CELL_PIXELS;
    const across = Math.ceil(this.columns / areaSide);
    this.areaCount = across * Math.ceil(height / CELL_SIDE / areaSide);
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

  /** Where a pixel of `pixels` is in the original picture, in reading order. */
  placeOf(pixel: number): number {
    const { columns } = this;
    const cell = pixel >> 6;
    const y = Math.floor(cell / columns) * CELL_SIDE + ((pixel >> 3) & 7);
    return (y * columns + (cell % columns)) * CELL_SIDE + (pixel & 7);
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

/** The numbers below `count`, in a shuffled order that is the same in every run. */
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

/** The opaque pixels of some areas, four bytes each as in a `CellPicture`. */
export interface AreaSample {
  readonly pixels: Uint8Array;
  /** The first pixel of each area, and then the end of the last area. */
  readonly starts: Int32Array;
}

/** A cell's pixels are taken in a shuffled order, so that every nth one makes a fair sample. */
const SHUFFLED = shuffled(CELL_PIXELS);

export function sampleOf(cells: CellPicture, areas: ArrayLike<number>): AreaSample {
  const cellsOf = new Map(Array.from(areas, (area): [number, number[]] => [area, []]));
  let cellCount = 0;
  for (let cell = 0; cell < cells.cellCount; cell++) {
    if (cellsOf.get(cells.areaOf[cell])?.push(cell)) cellCount++;
  }
  const from = new Uint32Array(cells.pixels.buffer);
  const to = new Uint32Array(cellCount * CELL_PIXELS);
  const starts = new Int32Array(areas.length + 1);
  let [count, done] = [0, 0];
  for (const members of cellsOf.values()) {
    for (const place of SHUFFLED) {
      for (const cell of members) {
        const pixel = cell * CELL_PIXELS + place;
        if (cells.pixels[pixel * 4 + 3] !== 0) to[count++] = from[pixel];
      }
    }
    starts[++done] = count;
  }
  return { pixels: new Uint8Array(to.buffer, 0, count * 4), starts };
}
