// "qoif" | width u32 | height u32 | channels | colour space | operations | seven zeros and a 1
//
//   00iiiiii            the recent colour i           11111110 r g b
//   01rrggbb            small changes, each plus 2    11111111 r g b a
//   10gggggg rrrrbbbb   green's change plus 32, then red's and blue's from that, plus 8
//   11nnnnnn            the last colour n + 1 times

import { hasSignature, viewOf } from "../../io/bytes.js";
import { checkFitsMemory } from "../image.js";
import { type Raster, samplesRaster } from "../raster.js";
import type { Reporter } from "./kind.js";

const HEADER_BYTES = 14;
const END_MARK = "\0\0\0\0\0\0\0\x01";
const LONGEST_RUN = 62;
const RGB = 0xfe;
const RGBA = 0xff;
const [RECENT, SMALL_CHANGE, GREEN_CHANGE] = [0, 1, 2];

export function isQoi(start: Uint8Array): boolean {
  return hasSignature(start, "qoif");
}

export function readQoi(bytes: Uint8Array, { damaged }: Reporter): Raster {
  const short = "it ends inside its pixels";
  const end = bytes.length - END_MARK.length;
  if (end < HEADER_BYTES) damaged(short);
  const [width, height] = [4, 8].map((at) => viewOf(bytes).getUint32(at));
  const channels = bytes[12];
  if (!width || !height || (channels !== 3 && channels !== 4) || bytes[13] > 1)
    damaged("its header has a value that QOI does not allow");
  checkFitsMemory({ width, height });
  if (width * height > (end - HEADER_BYTES) * LONGEST_RUN) damaged(short);

  const samples = new Uint8Array(width * height * channels);
  const recent = new Uint8Array(64 * 4);
  // Bytes, so that sums wrap round.
  const colour = Uint8Array.of(0, 0, 0, 255);
  let at = HEADER_BYTES;
  for (let to = 0; to < samples.length; ) {
    const code = bytes[at++];
    const value = code & 63;
    let run = 1;
    if (code >= RGB) {
      for (let i = 0; i < (code === RGBA ? 4 : 3); i++) colour[i] = bytes[at++];
    } else if (code >> 6 === RECENT) {
      for (let i = 0; i < 4; i++) colour[i] = recent[value * 4 + i];
    } else if (code >> 6 === SMALL_CHANGE) {
      for (let i = 0; i < 3; i++) colour[i] += ((value >> (4 - i * 2)) & 3) - 2;
    } else if (code >> 6 === GREEN_CHANGE) {
      const others = bytes[at++];
      colour[0] += value - 40 + (others >> 4);
      colour[1] += value - 32;
      colour[2] += value - 40 + (others & 15);
    } else {
      run += value;
    }
    if (at > end) damaged(short);
    const slot = (colour[0] * 3 + colour[1] * 5 + colour[2] * 7 + colour[3] * 11) % 64;
    for (let i = 0; i < 4; i++) recent[slot * 4 + i] = colour[i];
    for (; run > 0 && to < samples.length; run--)
      for (let i = 0; i < channels; i++) samples[to++] = colour[i];
  }
  if (!hasSignature(bytes, END_MARK, at) && !hasSignature(bytes, END_MARK, end))
    damaged("it lacks the mark that ends it");
  return samplesRaster({ width, height }, samples, channels);
}
