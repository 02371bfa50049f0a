// For filters that only move pixels about. A pixel stays in the file's byte order, as two 32-bit
// words.

import { CHUNK_BYTES, type Sink } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import { MAX_IMAGE_PIXELS } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import { pixelBytes, type Rgba } from "../picture/rgba.js";
import { formatSize, MAX_SIDE, type Size } from "../picture/size.js";
import { PixelWriter } from "../picture/writer.js";

export const PIXEL_WORDS = 2;
const CHUNK_PIXELS = CHUNK_BYTES / PIXEL_BYTES;

export function bytesOfWords(words: Int32Array, length: number = words.length): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, length * 4);
}

/** Starts the output, after checking that its computed size fits in farbfeld's header. */
export function startResult(sink: Sink, size: Size): PixelWriter {
  if (Math.max(size.width, size.height) > MAX_SIDE) {
    fail(
      "usage",
      `the result would be ${formatSize(size)}, but farbfeld ends at ${MAX_SIDE} pixels a side; work on it in parts`,
    );
  }
  return new PixelWriter(sink, size);
}

/** Refuses a piece of a picture, such as a row, that is too large to hold. */
export function checkPiece(what: string, pixels: number): void {
  if (pixels <= MAX_IMAGE_PIXELS) return;
  fail(
    "memory",
    `${what} has ${pixels} pixels, over the limit of ${MAX_IMAGE_PIXELS} in memory; work on it in parts`,
  );
}

/** Room for one piece of a picture, or for as many small ones as one system call can bring. */
export function batchBuffer(what: string, pixels: number): Int32Array {
  checkPiece(what, pixels);
  return new Int32Array(Math.max(1, Math.floor(CHUNK_PIXELS / pixels)) * pixels * PIXEL_WORDS);
}

/** Fills as much of `into` as the picture has left, and returns the count of words. */
export function readWords(reader: PixelReader, into: Int32Array): number {
  return reader.readBytes(bytesOfWords(into)).length / 4;
}

/** Returns a function that writes any number of pixels of one colour. */
export function colourWriter(output: PixelWriter, colour: Rgba): (pixels: number) => void {
  const chunk = new Uint8Array(Buffer.alloc(CHUNK_BYTES, pixelBytes([colour])));
  return (pixels) => {
    for (let left = pixels; left > 0; left -= CHUNK_PIXELS) {
      output.writeBytes(chunk.subarray(0, left * PIXEL_BYTES));
    }
  };
}

/** How many tiles of `length` pixels lie along one side of a picture, which they must fill. */
export function countTiles(side: keyof Size, length: number, picture: Size): number {
  if (picture[side] % length === 0) return picture[side] / length;
  fail(
    "usage",
    `the picture's ${side}, ${picture[side]}, is not a multiple of the tile's, ${length}; check the tile size, or fit the picture with ff-crop`,
  );
}
