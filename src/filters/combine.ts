import type { Sink } from "../io/bytes.js";
import { fail } from "../io/error.js";
import type { Image } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import { FULL } from "../picture/rgba.js";
import { formatSize } from "../picture/size.js";
import { PixelWriter } from "../picture/writer.js";

/** Makes one channel value of two. */
export type Operation = (first: number, second: number) => number;

/** `Math.max(whole, 0)` with no branch, which a noisy picture would keep mispredicting. */
function notNegative(whole: number): number {
  return whole & ~(whole >> 31);
}

export const add: Operation = (a, b) => FULL - notNegative(FULL - a - b);

// These two round as ff-tools does, through doubles from 0 to 1, so as to give the same bytes.
export const subtract: Operation = (a, b) => notNegative(((a / FULL - b / FULL) * FULL) | 0);
export const multiply: Operation = (a, b) => ((a / FULL) * (b / FULL) * FULL) | 0;

/** Combines two pictures of one size, value by value. Only the first is held in memory. */
export function combine(first: Image, second: PixelReader, sink: Sink, operation: Operation): void {
  if (first.width !== second.width || first.height !== second.height) {
    fail(
      "usage",
      `the first picture is ${formatSize(first)} and the second ${formatSize(second)}; make them one size, with ff-crop`,
    );
  }
  const output = new PixelWriter(sink, first);
  let rest = first.data;
  for (const values of second.runs()) {
    combineRun(rest, values, operation);
    output.writeValues(values);
    rest = rest.subarray(values.length);
  }
}

function combineRun(first: Uint16Array, second: Uint16Array, operation: Operation): void {
  for (let i = 0; i < second.length; i++) second[i] = operation(first[i], second[i]);
}
