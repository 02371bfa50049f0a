import type { Sink } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import type { Image } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import { channelOf, FULL } from "../picture/rgba.js";
import { formatSize } from "../picture/size.js";
import { PixelWriter } from "../picture/writer.js";

export const USUAL_GAMMA = 2.2;

/** Streams a picture through `change`, which rewrites the values of whole pixels in place. */
function mapValues(input: PixelReader, sink: Sink, change: (values: Uint16Array) => void): void {
  const output = new PixelWriter(sink, input);
  for (const values of input.runs()) {
    change(values);
    output.writeValues(values);
  }
}

/** Inverts red, green and blue, and leaves alpha alone. */
export function invertStream(input: PixelReader, sink: Sink): void {
  mapValues(input, sink, (values) => {
    for (let i = 0; i < values.length; i += 4) {
      values[i] = FULL - values[i];
      values[i + 1] = FULL - values[i + 1];
      values[i + 2] = FULL - values[i + 2];
    }
  });
}

/** Raises all four channels to the power 1 / `gamma`. */
export function correctGamma(input: PixelReader, sink: Sink, gamma = USUAL_GAMMA): void {
  if (!(gamma > 0 && Number.isFinite(gamma))) {
    fail("usage", `the gamma is ${gamma}; give a number over 0, such as 2.2`);
  }
  // White stays white: with the tiniest gammas it would be 1 ** Infinity, which is NaN.
  const table = new Uint16Array(FULL + 1).fill(FULL);
  for (let value = 0; value < FULL; value++)
    table[value] = channelOf((value / FULL) ** (1 / gamma));
  mapValues(input, sink, (values) => {
    for (let i = 0; i < values.length; i++) values[i] = table[values[i]];
  });
}

/** `order` has the letter of the input channel for each output channel: "bgra" swaps red and blue. */
export function shuffleChannels(input: PixelReader, sink: Sink, order: string): void {
  if (!/^[rgba]{4}$/i.test(order)) {
    fail("usage", `the order is ${quote(order)}; give four of r, g, b and a, such as bgra`);
  }
  const [red, green, blue, alpha] = [...order.toLowerCase()].map((name) => "rgba".indexOf(name));
  mapValues(input, sink, (values) => {
    for (let i = 0; i < values.length; i += 4) {
      const r = values[i + red];
      const g = values[i + green];
      const b = values[i + blue];
      const a = values[i + alpha];
      values[i] = r;
      values[i + 1] = g;
      values[i + 2] = b;
      values[i + 3] = a;
    }
  });
}

/** Makes one channel value of two. */
export type Operation = (first: number, second: number) => number;

/** `Math.max(whole, 0)` with no branch, which a noisy picture would keep mispredicting. */
function notNegative(whole: number): number {
  return whole & ~(whole >> 31);
}

export const sum: Operation = (a, b) => FULL - notNegative(FULL - a - b);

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
