// The places where a piece can lie in a frame.

import type { Size } from "../picture/size.js";

/** A piece's place in a frame, and the sub-palette that it has. */
export interface Placement extends Size {
  readonly x: number;
  readonly y: number;
  readonly palette: number;
}

/** A size of piece, or one placement of a piece, with what it costs to use. */
export type Priced<Thing> = Thing & { readonly cost: number };

/** The pixels of one frame that its pieces must draw. No piece reaches outside this size. */
export interface Shape extends Size {
  /** For each pixel, a bit for each sub-palette that has its colour. 0 where it is transparent. */
  readonly drawnBy: Uint16Array;
  /** The sub-palettes that are worth trying. */
  readonly palettes: readonly number[];
}

/** A summed-area table, which adds up any rectangle of a frame in constant time. */
export class AreaSums {
  /** At each corner between pixels, the sum of all that are above it and to its left. */
  readonly sums: Float64Array;
  readonly #stride: number;

  constructor({ width, height }: Size) {
    this.#stride = width + 1;
    this.sums = new Float64Array(this.#stride * (height + 1));
  }

  /** Takes the `values` of the pixels that `palette` draws. Without values, each counts 1. */
  fill({ width, height, drawnBy }: Shape, palette: number, values?: Float64Array): this {
    const sums = this.sums;
    const stride = this.#stride;
    for (let y = 0, pixel = 0; y < height; y++) {
      let row = 0;
      for (let x = 0, at = (y + 1) * stride + 1; x < width; x++, at++, pixel++) {
        if ((drawnBy[pixel] >> palette) & 1) row += values ? values[pixel] : 1;
        sums[at] = sums[at - stride] + row;
      }
    }
    return this;
  }

  of(x: number, y: number, width: number, height: number): number {
    const sums = this.sums;
    const top = y * this.#stride + x;
    const bottom = top + height * this.#stride;
    return sums[bottom + width] - sums[bottom] - sums[top + width] + sums[top];
  }
}

export function fitsIn(inner: Size, outer: Size): boolean {
  return inner.width <= outer.width && inner.height <= outer.height;
}

/** The least size that each of these fits in. */
export function largestOf(sizes: readonly Size[]): Size {
  let [width, height] = [0, 0];
  for (const size of sizes) {
    width = Math.max(width, size.width);
    height = Math.max(height, size.height);
  }
  return { width, height };
}

/** The placements of pieces of these sizes, less those that a neighbour or a cheaper size makes needless. */
export function usefulPlacements(
  shape: Shape,
  sizes: readonly Priced<Size>[],
): Priced<Placement>[] {
  const found: Priced<Placement>[] = [];
  const pixels = new AreaSums(shape);
  for (const palette of shape.palettes) {
    pixels.fill(shape, palette);
    for (const { width, height, cost } of sizes) {
      const within = sizes.filter((other) => other.cost < cost && fitsIn(other, { width, height }));
      const smaller = within.filter(
        (one) => !within.some((other) => other !== one && fitsIn(one, other)),
      );
      const [lastX, lastY] = [shape.width - width, shape.height - height];
      for (let y = 0; y <= lastY; y++) {
        for (let x = 0; x <= lastX; x++) {
          const count = pixels.of(x, y, width, height);
          const isNeedless =
            count === 0 ||
            (x < lastX && pixels.of(x, y, 1, height) === 0) ||
            (y < lastY && pixels.of(x, y, width, 1) === 0) ||
            (x > 0 &&
              pixels.of(x + width - 1, y, 1, height) === 0 &&
              pixels.of(x - 1, y, 1, height) > 0) ||
            (y > 0 &&
              pixels.of(x, y + height - 1, width, 1) === 0 &&
              pixels.of(x, y - 1, width, 1) > 0) ||
            smaller.some((other) => pixels.of(x, y, other.width, other.height) === count);
          if (!isNeedless) found.push({ x, y, width, height, palette, cost });
        }
      }
    }
  }
  return found;
}

/** The placements that draw something and lie on a grid of this `step`, or against the far edges. */
export function gridPlacements(shape: Shape, size: Size, step: Size): Placement[] {
  const { width, height } = size;
  const stops = (last: number, by: number): number[] =>
    Array.from({ length: Math.ceil(last / by) + 1 }, (_, i) => Math.min(i * by, last));
  const pixels = new AreaSums(shape);
  return shape.palettes.flatMap((palette) => {
    pixels.fill(shape, palette);
    return stops(shape.height - height, step.height).flatMap((y) =>
      stops(shape.width - width, step.width)
        .filter((x) => pixels.of(x, y, width, height) > 0)
        .map((x) => ({ x, y, width, height, palette })),
    );
  });
}
