import type { Sink } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import type { PixelReader } from "../picture/reader.js";
import { channelOf, FULL } from "../picture/rgba.js";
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
export function invert(input: PixelReader, sink: Sink): void {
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
