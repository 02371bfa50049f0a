import { createImage, type Image } from "./image.js";
import type { Size } from "./size.js";

/** `size` times `factor`, in whole pixels and at least one. */
export function scaledSize({ width, height }: Size, factor: number): Size {
  const scale = (side: number): number => Math.max(1, Math.round(side * factor));
  return { width: scale(width), height: scale(height) };
}

/**
 * Scales by repeating or dropping pixels, so that no new colour appears. The result is the middle
 * `window` of the picture at `size`.
 */
export function sampleNearest(image: Image, size: Size, window: Size = size): Image {
  const result = createImage(window);
  const source = (i: number, side: keyof Size): number => {
    const cut = Math.floor((size[side] - window[side]) / 2);
    return Math.floor(((cut + i + 0.5) * image[side]) / size[side]);
  };
  const columns = new Int32Array(window.width).map((_, x) => source(x, "width"));
  for (let y = 0, at = 0; y < window.height; y++) {
    const row = source(y, "height") * image.width;
    for (let x = 0; x < columns.length; x++) {
      const from = (row + columns[x]) * 4;
      for (let i = 0; i < 4; i++) result.data[at++] = image.data[from + i];
    }
  }
  return result;
}

/** How much of the pixel that starts at `at` lies between `from` and `to`. */
function overlap(at: number, from: number, to: number): number {
  return Math.min(at + 1, to) - Math.max(at, from);
}

/** Shrinks by giving each pixel the mean of the area that it covers, weighted by alpha. */
export function averageAreas({ width, height, data }: Image, size: Size): Image {
  const result = createImage(size);
  const sums = new Float64Array(4);
  const area = (width / size.width) * (height / size.height);
  for (let row = 0, at = 0; row < size.height; row++) {
    const top = (row * height) / size.height;
    const bottom = ((row + 1) * height) / size.height;
    for (let column = 0; column < size.width; column++) {
      const left = (column * width) / size.width;
      const right = ((column + 1) * width) / size.width;
      sums.fill(0);
      for (let y = Math.floor(top); y < bottom; y++) {
        for (let x = Math.floor(left); x < right; x++) {
          const from = (y * width + x) * 4;
          const weight = overlap(x, left, right) * overlap(y, top, bottom) * data[from + 3];
          for (let i = 0; i < 3; i++) sums[i] += data[from + i] * weight;
          sums[3] += weight;
        }
      }
      for (let i = 0; i < 3; i++) result.data[at++] = Math.round(sums[i] / (sums[3] || 1));
      result.data[at++] = Math.round(sums[3] / area);
    }
  }
  return result;
}
