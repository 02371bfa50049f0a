// "farbfeld" | width u32 | height u32 | rows of pixels: red, green, blue, alpha, each u16
// All numbers are big-endian, and alpha is not premultiplied.

import { hasSignature, type Source, viewOf } from "../io/bytes.js";
import { FarbkitError, fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { MAGIC, PNG_MAGIC } from "./files/kinds.js";
import { checkSize, formatSize, type Size } from "./size.js";

export const HEADER_BYTES = 16;
export const PIXEL_BYTES = 8;

export function formatHeader(size: Size): Uint8Array {
  checkSize(size);
  const header = new Uint8Array(HEADER_BYTES).map((_, i) => MAGIC.charCodeAt(i));
  viewOf(header).setUint32(8, size.width);
  viewOf(header).setUint32(12, size.height);
  return header;
}

function whyNoHeader(bytes: Uint8Array): string {
  if (bytes.length === 0) return "the input is empty; give a farbfeld picture on standard input";
  if (hasSignature(bytes, PNG_MAGIC)) return "the input is PNG, not farbfeld; use png2ff first";
  if (hasSignature(bytes, MAGIC)) {
    return "the input is truncated inside its farbfeld header; check the program that wrote it";
  }
  return "the input is not farbfeld; convert it first, with 2ff or bit2ff";
}

/** The start of an input: as many bytes as a header has, or all that there were. */
export function readHeaderBytes(source: Source): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  return bytes.subarray(0, source.read(bytes));
}

/** `bytes` is the start of the input: 16 bytes, or all that there was. */
export function parseHeader(bytes: Uint8Array): Size {
  if (bytes.length < HEADER_BYTES || !hasSignature(bytes, MAGIC)) {
    fail("read", whyNoHeader(bytes));
  }
  const view = viewOf(bytes);
  return { width: view.getUint32(8), height: view.getUint32(12) };
}

/** The error for a picture that ends after `found` bytes of pixels. */
export function truncated(size: Size, found: number): FarbkitError {
  const needed = BigInt(size.width) * BigInt(size.height) * BigInt(PIXEL_BYTES);
  return new FarbkitError(
    "read",
    `the input is truncated: ${formatSize(size)} pixels need ${plural(needed, "byte")} after the header, found ${found}; check the program that wrote it`,
  );
}
