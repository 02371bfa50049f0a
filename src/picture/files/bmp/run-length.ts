// Pairs of bytes:   n v   n pixels of v (at 4 bits, its two halves in turn)
//                   0 0   end of the row        0 2 x y   skip across and up
//                   0 1   end of the picture    0 n ...   n pixels as they are, padded to a pair

import { roundUp } from "../../../io/numbers.js";
import type { Reporter } from "../kinds.js";
import type { BmpHeader } from "./header.js";

const END_OF_ROW = 0;
const END_OF_PICTURE = 1;
const SKIP = 2;

// A file may skip nearly all that it claims. Past these limits, that is not worth the memory.
const FREE_PIXELS = 1 << 22;
const PIXELS_PER_BYTE = 1024;

/** A byte for each pixel, from the top. Pixels that the file skips are 0. */
export function readRunLength(bytes: Uint8Array, header: BmpHeader, report: Reporter): Uint8Array {
  const { width, height, depth, topDown } = header;
  if (width * height > Math.max(FREE_PIXELS, bytes.length * PIXELS_PER_BYTE)) {
    report.damaged("it holds far fewer pixels than its header states");
  }
  const indices = new Uint8Array(width * height);
  let at = header.pixelsAt;
  let x = 0;
  let y = 0;
  const next = (): number =>
    at < bytes.length ? bytes[at++] : report.damaged("it ends inside its pixels");
  /** Writes the `i`th pixel of a run. Some programs pad their rows, so what lies past one is dropped. */
  const put = (byte: number, i: number): void => {
    const index = depth === 8 ? byte : (byte >> (i % 2 === 0 ? 4 : 0)) & 15;
    if (x < width) indices[(topDown ? y : height - 1 - y) * width + x] = index;
    x++;
  };

  while (y < height - 1 || (y === height - 1 && x < width)) {
    const count = next();
    const code = next();
    if (count > 0) {
      for (let i = 0; i < count; i++) put(code, i);
    } else if (code === END_OF_PICTURE) {
      break;
    } else if (code === END_OF_ROW) {
      x = 0;
      y++;
    } else if (code === SKIP) {
      x += next();
      y += next();
    } else {
      const start = at;
      for (let i = 0, byte = 0; i < code; i++) {
        if (depth === 8 || i % 2 === 0) byte = next();
        put(byte, i);
      }
      at += (at - start) % 2;
    }
    if (x > roundUp(width, 32 / depth)) report.damaged("a run goes past the end of its row");
  }
  return indices;
}
