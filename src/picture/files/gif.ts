// What sharp's decoder gets wrong in silence. It takes a truncated animation for a shorter one. And
// it distrusts some sizes of screen, 640x480 among them, and cuts all frames to the first one's.

import { viewOf } from "../../io/bytes.js";
import type { Size } from "../size.js";
import type { Reporter } from "./kind.js";

const HEADER_BYTES = 13;

/** The bytes of the colour table that a screen's or a frame's `flags` announce. */
function tableBytes(flags: number): number {
  return flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0;
}

/** Walks a GIF's blocks, to see that none is cut short. */
export function checkGifIsWhole(bytes: Uint8Array, { name, warn, damaged }: Reporter): void {
  const [EXTENSION, FRAME, TRAILER] = [0x21, 0x2c, 0x3b];
  let at = HEADER_BYTES + tableBytes(bytes[10]);
  while (bytes[at] === EXTENSION || bytes[at] === FRAME) {
    at += bytes[at] === FRAME ? 11 + tableBytes(bytes[at + 9]) : 2;
    while (bytes[at] > 0) at += bytes[at] + 1;
    if (at++ >= bytes.length) damaged("it ends inside a frame");
  }
  if (bytes[at] !== TRAILER)
    warn(`${name} lacks the mark that ends a GIF, so frames may be missing`);
}

/** The size that a GIF states, or its first frame's where that is greater. */
export function gifScreen(bytes: Uint8Array, frame: Size): Size {
  const [width, height] = [6, 8].map((at) => viewOf(bytes).getUint16(at, true));
  return { width: Math.max(width, frame.width), height: Math.max(height, frame.height) };
}

/** The GIF with a new first frame: one transparent pixel, in the far corner of `screen`. */
export function withCornerFrame(bytes: Uint8Array, { width, height }: Size): Uint8Array {
  const end = HEADER_BYTES + tableBytes(bytes[10]);
  const corner = [width - 1, height - 1].flatMap((place) => [place & 0xff, place >> 8]);
  const indexZeroIsClear = [0x21, 0xf9, 4, 1, 0, 0, 0, 0];
  const onePixelOfTwoBlacks = [0x2c, ...corner, 1, 0, 1, 0, 0x80, 0, 0, 0, 0, 0, 0];
  const indexZeroInLzw = [2, 2, 0x44, 1, 0];
  const frame = Uint8Array.of(...indexZeroIsClear, ...onePixelOfTwoBlacks, ...indexZeroInLzw);
  return Buffer.concat([bytes.subarray(0, end), frame, bytes.subarray(end)]);
}
