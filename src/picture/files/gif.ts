// sharp's decoder distrusts some sizes of screen, 640x480 among them. It then goes by the first
// frame, and cuts the later ones to that.

import { viewOf } from "../../io/bytes.js";
import type { Size } from "../size.js";

const HEADER_BYTES = 13;

/** The size that a GIF states, or its first frame's where that is greater. */
export function gifScreen(bytes: Uint8Array, frame: Size): Size {
  const [width, height] = [6, 8].map((at) => viewOf(bytes).getUint16(at, true));
  return { width: Math.max(width, frame.width), height: Math.max(height, frame.height) };
}

/** The GIF with a new first frame: one transparent pixel, in the far corner of `screen`. */
export function withCornerFrame(bytes: Uint8Array, { width, height }: Size): Uint8Array {
  const flags = bytes[10];
  const end = HEADER_BYTES + (flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0);
  const corner = [width - 1, height - 1].flatMap((place) => [place & 0xff, place >> 8]);
  const indexZeroIsClear = [0x21, 0xf9, 4, 1, 0, 0, 0, 0];
  const onePixelOfTwoBlacks = [0x2c, ...corner, 1, 0, 1, 0, 0x80, 0, 0, 0, 0, 0, 0];
  const indexZeroInLzw = [2, 2, 0x44, 1, 0];
  const frame = Uint8Array.of(...indexZeroIsClear, ...onePixelOfTwoBlacks, ...indexZeroInLzw);
  return Buffer.concat([bytes.subarray(0, end), frame, bytes.subarray(end)]);
}
