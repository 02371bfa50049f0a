import { utf8, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { roundUp } from "../../io/numbers.js";
import { checkImage, type ImageInput } from "../image.js";
import { formatSize } from "../size.js";

const FILE_HEADER_BYTES = 14;
/** The header that every reader knows. */
const PLAIN = { headerBytes: 40, pixelBytes: 3 };
/** Version 4, whose masks can say that the fourth byte is alpha. */
const WITH_ALPHA = { headerBytes: 108, pixelBytes: 4 };
const BIT_FIELDS = 3;
const MASKS = [0xff0000, 0xff00, 0xff, 0xff000000];
const SRGB = 0x73524742;

/**
 * A BMP of 8 bits a channel, with no palette: 24 bits a pixel, which is what photo frames read, or 32
 * if any pixel is not opaque.
 */
export function writeBmp(given: ImageInput): Uint8Array {
  const image = checkImage(given);
  const { width, height, data } = image;
  if (data.length === 0)
    fail("read", `BMP cannot hold a ${formatSize(image)} picture; give it a pixel`);
  let hasAlpha = false;
  for (let at = 3; at < data.length && !hasAlpha; at += 4) hasAlpha = data[at] >> 8 !== 255;
  const { headerBytes, pixelBytes } = hasAlpha ? WITH_ALPHA : PLAIN;
  const pixelsAt = FILE_HEADER_BYTES + headerBytes;
  const stride = roundUp(width * pixelBytes, 4);
  const bytes = new Uint8Array(pixelsAt + stride * height);
  const view = viewOf(bytes);
  const put = (start: number, fields: readonly number[]): void => {
    for (const [i, field] of fields.entries()) view.setUint32(start + i * 4, field, true);
  };
  bytes.set(utf8("BM"));
  put(2, [bytes.length, 0, pixelsAt, headerBytes, width, height]);
  bytes.set([1, 0, pixelBytes * 8, 0], 26); // one plane, and the depth
  put(30, [hasAlpha ? BIT_FIELDS : 0, stride * height]);
  if (hasAlpha) put(FILE_HEADER_BYTES + PLAIN.headerBytes, [...MASKS, SRGB]);
  for (let y = 0, from = 0; y < height; y++) {
    let to = pixelsAt + (height - 1 - y) * stride;
    for (let x = 0; x < width; x++, from += 4, to += pixelBytes) {
      bytes[to] = data[from + 2] >> 8;
      bytes[to + 1] = data[from + 1] >> 8;
      bytes[to + 2] = data[from] >> 8;
      if (hasAlpha) bytes[to + 3] = data[from + 3] >> 8;
    }
  }
  return bytes;
}
