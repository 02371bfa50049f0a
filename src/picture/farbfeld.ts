// "farbfeld" | width u32 | height u32 | rows of pixels: red, green, blue, alpha, each u16
// All numbers are big-endian, and alpha is not premultiplied.

import { hasSignature, type Source, viewOf } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { checkSize, formatSize, type Size } from "./size.js";
import { swapBytes } from "./swap-bytes.js";

const MAGIC = "farbfeld";
export const HEADER_BYTES = 16;
export const PIXEL_BYTES = 8;

export function formatHeader(size: Size): Uint8Array {
  checkSize(size);
  const header = new Uint8Array(HEADER_BYTES).map((_, i) => MAGIC.charCodeAt(i));
  viewOf(header).setUint32(8, size.width);
  viewOf(header).setUint32(12, size.height);
  return header;
}

export function isFarbfeld(start: Uint8Array): boolean {
  return hasSignature(start, MAGIC);
}

function whyNoHeader(bytes: Uint8Array): string {
  if (bytes.length === 0) return "is empty; give a farbfeld picture on standard input";
  if (hasSignature(bytes, "\x89PNG")) return "is PNG, not farbfeld; use png2ff first";
  return isFarbfeld(bytes)
    ? "is truncated inside its farbfeld header; check the program that wrote it"
    : "is not farbfeld; convert it first, with 2ff or bit2ff";
}

/** The start of an input: as many bytes as a header has, or all that there were. */
export function readHeaderBytes(source: Source): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  return bytes.subarray(0, source.read(bytes));
}

/** `bytes` is what `readHeaderBytes` gave, and `name` what errors call the file. */
export function parseHeader(bytes: Uint8Array, name = "the input"): Size {
  if (bytes.length < HEADER_BYTES || !isFarbfeld(bytes))
    fail("read", `${name} ${whyNoHeader(bytes)}`);
  const view = viewOf(bytes);
  return { width: view.getUint32(8), height: view.getUint32(12) };
}

/** Refuses a picture that ends after `found` bytes of pixels. */
export function refuseTruncated(size: Size, found: number, name = "the input"): never {
  const needed = BigInt(size.width) * BigInt(size.height) * BigInt(PIXEL_BYTES);
  fail(
    "read",
    `${name} is truncated: ${formatSize(size)} pixels need ${plural(needed, "byte")} after the header, found ${found}; check the program that wrote it`,
  );
}

const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

export function bytesOf(values: Uint16Array): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** Turns whole pixels from the file's byte order to the processor's, or back, in place. */
export function swapIfLittleEndian(bytes: Uint8Array): void {
  if (LITTLE_ENDIAN) swapBytes(bytes);
}
