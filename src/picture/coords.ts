import { fail } from "../io/error.js";
import type { Image } from "./image.js";
import type { Rgba } from "./rgba.js";
import { formatSize, type Size } from "./size.js";

/** A position, counted from 0 at the top left, or the step from one position to another. */
export interface Coords {
  readonly x: number;
  readonly y: number;
}

/** Visits each position of a picture, row by row. */
export function forEachPosition({ width, height }: Size, visit: (at: Coords) => void): void {
  if (width === 0) return;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) visit({ x, y });
  }
}

function wrap(value: number, length: number): number {
  return value >= 0 && value < length ? value : ((value % length) + length) % length;
}

/** The position `offset` away from `at`. What leaves by one edge comes in by the opposite one. */
export function wrapCoords(at: Coords, size: Size, offset: Coords): Coords {
  return { x: wrap(at.x + offset.x, size.width), y: wrap(at.y + offset.y, size.height) };
}

function refusePosition(image: Image, x: number, y: number): never {
  fail(
    "usage",
    `a ${formatSize(image)} picture has no pixel ${x},${y}; give whole numbers inside it, or use wrapCoords`,
  );
}

function indexOf(image: Image, { x, y }: Coords): number {
  // `>>> 0` changes all but whole numbers of 0 or more.
  if (x >>> 0 !== x || y >>> 0 !== y || x >= image.width || y >= image.height) {
    refusePosition(image, x, y);
  }
  return (y * image.width + x) * 4;
}

export function pixelAt(image: Image, at: Coords): Rgba {
  const { data } = image;
  const i = indexOf(image, at);
  return { r: data[i], g: data[i + 1], b: data[i + 2], a: data[i + 3] };
}

/** The red, green, blue and alpha of one pixel. Writing to them changes the picture. */
export function pixelView(image: Image, at: Coords): Uint16Array {
  const i = indexOf(image, at);
  return image.data.subarray(i, i + 4);
}
