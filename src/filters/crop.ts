import { CHUNK_BYTES, type Sink } from "../io/bytes.js";
import { checkInteger } from "../io/numbers.js";
import { type Colour, toRgba } from "../palette/colour.js";
import type { Coords } from "../picture/coords.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import type { PixelReader } from "../picture/reader.js";
import { CLEAR } from "../picture/rgba.js";
import { MAX_SIDE, type Size } from "../picture/size.js";
import { PixelWriter } from "../picture/writer.js";
import { colourWriter } from "./raw-pixels.js";

/** How a window lies over the picture along one axis, in pixels. */
interface Overlap {
  readonly before: number;
  readonly inside: number;
  readonly after: number;
  /** Where in the picture the inside starts. */
  readonly start: number;
}

function overlap(offset: number, length: number, pictureLength: number): Overlap {
  const start = Math.max(offset, 0);
  const before = Math.min(start - offset, length);
  const inside = Math.max(Math.min(pictureLength - start, length - before), 0);
  return { before, inside, after: length - before - inside, start };
}

/** Returns a function that copies a run of pixels. Each run must lie after the last. */
function runCopier(
  input: PixelReader,
  output: PixelWriter,
): (first: number, count: number) => void {
  const buffer = new Uint8Array(CHUNK_BYTES);
  let bufferStart = 0;
  let bufferEnd = 0;
  return (first, count) => {
    const end = (first + count) * PIXEL_BYTES;
    for (let at = first * PIXEL_BYTES; at < end; at = bufferEnd) {
      while (bufferEnd <= at) {
        bufferStart = bufferEnd;
        bufferEnd += input.readBytes(buffer).length;
      }
      output.writeBytes(buffer.subarray(at - bufferStart, end - bufferStart));
    }
  };
}

/**
 * Cuts out a window, filled with `border` where it lies off the picture. Memory use is constant.
 */
export function crop(
  input: PixelReader,
  sink: Sink,
  window: Coords & Size,
  border: Colour = CLEAR,
): void {
  checkInteger("x", window.x, -MAX_SIDE, MAX_SIDE);
  checkInteger("y", window.y, -MAX_SIDE, MAX_SIDE);
  const across = overlap(window.x, window.width, input.width);
  const down = overlap(window.y, window.height, input.height);
  const output = new PixelWriter(sink, window);
  const writeBorder = colourWriter(output, toRgba(border));
  const copyRun = runCopier(input, output);

  if (across.inside === 0) {
    writeBorder(window.width * window.height);
  } else {
    writeBorder(window.width * down.before);
    for (let y = down.start; y < down.start + down.inside; y++) {
      writeBorder(across.before);
      copyRun(y * input.width + across.start, across.inside);
      writeBorder(across.after);
    }
    writeBorder(window.width * down.after);
  }
  // Stopping early would hide a truncated input, and kill the program that writes it.
  input.skipRest();
}
