import { createImage, type Image } from "./image.js";
import { FULL } from "./rgba.js";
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

// sharp rounds as it scales. At 16 bits, or under alpha, that turns a flat colour into several
// others. This keeps the sums exact until the end.

/** The pixels of a row or column that make one of the result's, from `first` on. They add up to 1. */
interface Taps {
  readonly first: number;
  readonly weights: Float64Array;
}

const LOBES = 3;

function lanczos(x: number): number {
  const angle = Math.PI * x;
  if (Math.abs(x) >= LOBES) return 0;
  return x === 0 ? 1 : (LOBES * Math.sin(angle) * Math.sin(angle / LOBES)) / (angle * angle);
}

/** For pixel `i` of `count`, each `step` old ones wide and together in the middle of `length`. */
function tapsFor(i: number, count: number, length: number, step: number): Taps {
  const centre = length / 2 + (i + 0.5 - count / 2) * step;
  const stretch = Math.max(1, step);
  const first = Math.max(0, Math.floor(centre - LOBES * stretch));
  const end = Math.min(length, Math.ceil(centre + LOBES * stretch));
  const weights = new Float64Array(end - first).map((_, n) =>
    lanczos((first + n + 0.5 - centre) / stretch),
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  return { first, weights: weights.map((weight) => weight / total) };
}

/** Mixes some of the picture's rows into `sums`, with each colour weighted by its alpha. */
function mixRows({ data }: Image, { first, weights }: Taps, sums: Float64Array): void {
  sums.fill(0);
  for (let n = 0, from = first * sums.length; n < weights.length; n++) {
    for (let at = 0; at < sums.length; at += 4, from += 4) {
      const weight = weights[n] * data[from + 3];
      sums[at] += weight * data[from];
      sums[at + 1] += weight * data[from + 1];
      sums[at + 2] += weight * data[from + 2];
      sums[at + 3] += weight;
    }
  }
}

/** Scales to `size`: by stretching to `fill` it, or by cropping to `cover` it. */
export function scaleSmoothly(image: Image, size: Size, fit: "fill" | "cover"): Image {
  const steps = [image.width / size.width, image.height / size.height];
  const [across, down] = fit === "fill" ? steps : steps.map(() => Math.min(...steps));
  const columns = Array.from({ length: size.width }, (_, x) =>
    tapsFor(x, size.width, image.width, across),
  );
  const result = createImage(size);
  const row = new Float64Array(image.width * 4);
  const channel = ({ first, weights }: Taps, i: number): number => {
    let sum = 0;
    for (let n = 0; n < weights.length; n++) sum += weights[n] * row[(first + n) * 4 + i];
    return sum;
  };
  const whole = (value: number): number => Math.max(0, Math.min(FULL, Math.round(value)));
  for (let y = 0, at = 0; y < size.height; y++) {
    mixRows(image, tapsFor(y, size.height, image.height, down), row);
    for (const taps of columns) {
      const alpha = channel(taps, 3);
      for (let i = 0; i < 3; i++)
        result.data[at++] = alpha < 0.5 ? 0 : whole(channel(taps, i) / alpha);
      result.data[at++] = whole(alpha);
    }
  }
  return result;
}
