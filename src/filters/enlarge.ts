import type { Sink } from "../io/bytes.js";
import { checkInteger } from "../io/numbers.js";
import type { PixelReader } from "../picture/reader.js";
import { MAX_SIDE } from "../picture/size.js";
import { batchBuffer, bytesOfWords, PIXEL_WORDS, readWords, startResult } from "./raw-pixels.js";

/** Repeats each pixel of the first `length` words. Going backwards lets it work in place. */
function widen(words: Int32Array, length: number, times: number): void {
  let to = length * times;
  for (let from = length - PIXEL_WORDS; from >= 0; from -= PIXEL_WORDS) {
    const redGreen = words[from];
    const blueAlpha = words[from + 1];
    for (let i = 0; i < times; i++) {
      words[--to] = blueAlpha;
      words[--to] = redGreen;
    }
  }
}

/** Turns each pixel into a block of `x` by `y`. Holds one row of the result. */
export function enlarge(input: PixelReader, sink: Sink, x = 2, y = x): void {
  checkInteger("the x factor", x, 1, MAX_SIDE);
  checkInteger("the y factor", y, 1, MAX_SIDE);
  const size = { width: input.width * x, height: input.height * y };
  const output = startResult(sink, size);
  if (input.bytesLeft === 0) return;

  const rowWords = size.width * PIXEL_WORDS;
  const rows = batchBuffer("a row of the result", size.width);
  const narrowRows = rows.subarray(0, rows.length / x);
  while (input.bytesLeft > 0) {
    const length = readWords(input, narrowRows);
    widen(rows, length, x);
    for (let at = 0; at < length * x; at += rowWords) {
      const row = bytesOfWords(rows.subarray(at, at + rowWords));
      for (let i = 0; i < y; i++) output.writeBytes(row);
    }
  }
}
