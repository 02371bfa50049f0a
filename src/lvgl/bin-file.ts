// LVGL 9:  0x19 | format u8 | then u16, low byte first: flags | width | height | stride | 0 | data
// Earlier: a u32, low byte first, from its low bit: format 5 | 0 5 | width 11 | height 11; then data

import { concatBytes, viewOf } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { LVGL_8_HEADER_BYTES, LVGL_HEADER_BYTES } from "../output/index.js";
import type { Size } from "../picture/size.js";
import { LVGL_8_FORMATS } from "./formats-8.js";

const MAGIC = 0x19;

/** The most that a field of the header holds. */
export const MAX_FIELD = 0xffff;
export const MAX_8_SIDE = 0x7ff;

export const FLAGS = { PREMULTIPLIED: 0x01, COMPRESSED: 0x08 } as const;

/** An image as LVGL holds it, whether it comes from a file or from C. */
export interface Descriptor extends Size {
  /** The number of its colour format. */
  readonly code: number;
  readonly flags: number;
  /** The bytes from one row to the next. 0 means as few as a row needs. */
  readonly stride: number;
  readonly data: Uint8Array;
}

export function writeBin({ code, flags, width, height, stride, data }: Descriptor): Uint8Array {
  const header = new Uint8Array(LVGL_HEADER_BYTES);
  for (const [i, field] of [MAGIC | (code << 8), flags, width, height, stride].entries()) {
    viewOf(header).setUint16(i * 2, field, true);
  }
  return concatBytes([header, data]);
}

/** Before 9.0 was released, a file had its format where the magic byte is, then zeros. LVGL still reads those. */
export function isBin(bytes: Uint8Array): boolean {
  return (
    bytes[0] === MAGIC ||
    (bytes[0] > 0 && bytes[0] < MAGIC && (bytes[1] | bytes[2] | bytes[3]) === 0)
  );
}

export function readBin(bytes: Uint8Array): Descriptor {
  if (bytes.length < LVGL_HEADER_BYTES)
    fail("read", "the input ends inside its header; copy it again");
  const [flags, width, height, stride] = [2, 4, 6, 8].map((at) =>
    viewOf(bytes).getUint16(at, true),
  );
  return {
    code: bytes[bytes[0] === MAGIC ? 1 : 0],
    flags,
    width,
    height,
    stride,
    data: bytes.subarray(LVGL_HEADER_BYTES),
  };
}

export function writeBin8({ code, width, height, data }: Descriptor): Uint8Array {
  const header = new Uint8Array(LVGL_8_HEADER_BYTES);
  viewOf(header).setUint32(0, code | (width << 10) | (height << 21), true);
  return concatBytes([header, data]);
}

/** Such a file has no signature, so this takes any bytes that could start one. */
export function readBin8(bytes: Uint8Array): Descriptor | undefined {
  if (bytes.length < LVGL_8_HEADER_BYTES) return undefined;
  const word = viewOf(bytes).getUint32(0, true);
  const [code, width, height] = [word & 0x3ff, (word >> 10) & MAX_8_SIDE, word >>> 21];
  if (width === 0 || height === 0 || !LVGL_8_FORMATS.some((format) => format.code === code))
    return undefined;
  return { code, flags: 0, width, height, stride: 0, data: bytes.subarray(LVGL_8_HEADER_BYTES) };
}
