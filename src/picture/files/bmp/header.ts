// "BM" | file size | 0 | where the pixels start | header | masks, after some headers | palette
// All numbers are little-endian.

import { viewOf } from "../../../io/bytes.js";
import { fail } from "../../../io/error.js";
import { type Rgba, rgbEntries } from "../../rgba.js";
import type { Size } from "../../size.js";
import type { Reporter } from "../kinds.js";

const FILE_HEADER_BYTES = 14;
const OS2_HEADER_BYTES = 12;
const WINDOWS_HEADER_BYTES = 40;
const MASKS_AT = FILE_HEADER_BYTES + WINDOWS_HEADER_BYTES;

/** Each way of storing pixels, by its number, with the depths that it has and its count of masks. */
const METHODS = new Map([
  [0, { depths: [1, 2, 4, 8, 16, 24, 32], masks: 0 }],
  [1, { depths: [8], masks: 0 }],
  [2, { depths: [4], masks: 0 }],
  [3, { depths: [16, 32], masks: 3 }],
  [6, { depths: [16, 32], masks: 4 }],
]);

export interface BmpHeader extends Size {
  readonly topDown: boolean;
  /** Bits in a pixel. */
  readonly depth: number;
  readonly runLength: boolean;
  readonly pixelsAt: number;
  /** Only a picture of up to 8 bits has one. */
  readonly palette?: readonly Rgba[];
  /** The bits of red, green, blue and perhaps alpha, if the file states them. */
  readonly masks?: readonly number[];
}

function readEntries(bytes: Uint8Array, count: number, step: number, report: Reporter): Rgba[] {
  const present = Math.min(count, Math.floor(bytes.length / step));
  if (present === 0) report.damaged("it has no palette");
  return rgbEntries(bytes, present, step).map(({ r, g, b, a }) => ({ r: b, g, b: r, a }));
}

export function readBmpHeader(bytes: Uint8Array, report: Reporter): BmpHeader {
  const view = viewOf(bytes);
  const headerBytes = bytes[FILE_HEADER_BYTES];
  const end = FILE_HEADER_BYTES + headerBytes;
  const pixelsAt = end <= bytes.length ? view.getUint32(10, true) : Infinity;
  if (pixelsAt > bytes.length) report.damaged("it ends before its pixels");
  // OS/2 leaves out the last fields where they are 0.
  const field = (at: number): number => (at + 4 <= end ? view.getInt32(at, true) : 0);
  const old = headerBytes === OS2_HEADER_BYTES;
  const [width, rows, depth] = old
    ? [18, 20, 24].map((at) => view.getUint16(at, true))
    : [field(18), field(22), view.getUint16(28, true)];
  const method = METHODS.get(field(30));
  if (!method?.depths.includes(depth)) {
    fail(
      "read",
      `${report.name} is a BMP of ${depth} bits with compression ${field(30)}, which farbkit does not read; save it with no compression, or as PNG`,
    );
  }
  if (width <= 0 || rows === 0) report.damaged("it has no pixels");
  if (pixelsAt < Math.max(end, method.masks && MASKS_AT + method.masks * 4)) {
    report.damaged("its pixels start inside its header");
  }

  const header = {
    width,
    height: Math.abs(rows),
    topDown: rows < 0,
    depth,
    runLength: depth <= 8 && field(30) !== 0,
    pixelsAt,
  };
  if (depth <= 8) {
    const count = Math.min(field(46) >>> 0 || 2 ** depth, 2 ** depth);
    return {
      ...header,
      palette: readEntries(bytes.subarray(end, pixelsAt), count, old ? 3 : 4, report),
    };
  }
  if (method.masks === 0) return header;
  // The later headers always have room for the mask of alpha.
  const length = end >= MASKS_AT + 16 ? 4 : method.masks;
  return {
    ...header,
    masks: Array.from({ length }, (_, i) => view.getUint32(MASKS_AT + i * 4, true)),
  };
}
