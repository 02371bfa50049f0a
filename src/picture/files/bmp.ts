// "BM" | file size | 0 | where the pixels start | header | masks, after some headers | palette
// All numbers are little-endian.

import { hasSignature, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { roundUp } from "../../io/numbers.js";
import { PIXEL_BYTES } from "../farbfeld.js";
import { checkFitsMemory } from "../image.js";
import { indexedRaster, type Raster, rasterReader, unpackRows } from "../raster.js";
import type { Paint } from "../reader.js";
import { channelLevels, FULL, type Rgba, rgbEntries } from "../rgba.js";
import type { Size } from "../size.js";
import type { Kind, Reporter } from "./kind.js";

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

interface BmpHeader extends Size {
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

// Pairs of bytes:   n v   n pixels of v (at 4 bits, its two halves in turn)
//                   0 0   end of the row        0 2 x y   skip across and up
//                   0 1   end of the picture    0 n ...   n pixels as they are, padded to a pair

const END_OF_ROW = 0;
const END_OF_PICTURE = 1;
const SKIP = 2;

// A file may skip nearly all that it claims. Past these limits, that is not worth the memory.
const FREE_PIXELS = 1 << 22;
const PIXELS_PER_BYTE = 1024;

/** A byte for each pixel, from the top. Pixels that the file skips are 0. */
function readRunLength(bytes: Uint8Array, header: BmpHeader, report: Reporter): Uint8Array {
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

const USUAL_MASKS = { 16: [0x7c00, 0x03e0, 0x001f], more: [0xff0000, 0x00ff00, 0x0000ff] };

/** Gives one channel of a pixel's word, from 0 to 65535. With no bits, it is always `absent`. */
function channelReader(mask: number, absent: number, report: Reporter): (word: number) => number {
  if (mask === 0) return () => absent;
  const lowest = 31 - Math.clz32(mask & -mask);
  const bits = 32 - Math.clz32(mask) - lowest;
  if (mask >>> lowest !== 2 ** bits - 1) report.damaged("a channel's bits are not side by side");
  const dropped = Math.max(0, bits - 16);
  const levels = channelLevels(bits - dropped);
  return (word) => levels[(word & mask) >>> (lowest + dropped)];
}

function paintFromWords(
  bytes: Uint8Array,
  header: BmpHeader,
  rowAt: (y: number) => number,
  report: Reporter,
): Paint {
  const { width, depth, masks = depth === 16 ? USUAL_MASKS[16] : USUAL_MASKS.more } = header;
  const [red, green, blue, alpha] = [0, 0, 0, FULL].map((absent, i) =>
    channelReader(masks[i] ?? 0, absent, report),
  );
  const step = depth / 8;
  return (into, first) => {
    const view = viewOf(into);
    for (let i = 0, pixel = first; i < into.length; i += PIXEL_BYTES, pixel++) {
      const at = rowAt(Math.floor(pixel / width)) + (pixel % width) * step;
      let word = 0;
      for (let byte = 0; byte < step; byte++) word |= bytes[at + byte] << (byte * 8);
      view.setInt32(i, (red(word) << 16) | green(word));
      view.setInt32(i + 4, (blue(word) << 16) | alpha(word));
    }
  };
}

/** With no masks the fourth byte is unused, but some programs keep alpha there all the same. */
function warnOfHiddenAlpha(pixels: Uint8Array, { name, warn }: Reporter): void {
  for (let at = 7; at < pixels.length; at += 4) {
    if (pixels[at] === pixels[3]) continue;
    warn(
      `${name} may hold alpha that its header does not state, and is read as opaque; save it as PNG to keep that`,
    );
    return;
  }
}

/** The colours as they are stored: no profile is applied. */
export function readBmp(bytes: Uint8Array, report: Reporter): Raster {
  const header = readBmpHeader(bytes, report);
  const { width, height, depth, topDown, pixelsAt, palette } = header;
  checkFitsMemory(header);
  if (palette && header.runLength) {
    return indexedRaster(
      header,
      { indices: readRunLength(bytes, header, report), palette },
      report,
    );
  }

  const rowBytes = Math.ceil((width * depth) / 8);
  const stride = roundUp(rowBytes, 4);
  // Some programs leave out the padding of the last row.
  const end = pixelsAt + stride * (height - 1) + rowBytes;
  if (end > bytes.length) report.damaged("it ends inside its pixels");
  const rowAt = (y: number): number => pixelsAt + stride * (topDown ? y : height - 1 - y);
  if (palette)
    return indexedRaster(
      header,
      { indices: unpackRows(bytes, header, depth, rowAt), palette },
      report,
    );
  if (depth === 32 && !header.masks) warnOfHiddenAlpha(bytes.subarray(pixelsAt, end), report);
  return { width, height, paint: paintFromWords(bytes, header, rowAt, report) };
}

/** The sizes of the headers of OS/2 and of Windows. "BM" alone would match too much. */
const HEADER_SIZES = [12, 16, 40, 52, 56, 64, 108, 124];

export function isBmp(start: Uint8Array): boolean {
  return hasSignature(start, "BM") && HEADER_SIZES.includes(start[14]) && start[15] === 0;
}

/** Whether the BMP that starts with these bytes has a palette. */
export function isIndexedBmp(start: Uint8Array): boolean {
  return isBmp(start) && start[start[FILE_HEADER_BYTES] === OS2_HEADER_BYTES ? 24 : 28] <= 8;
}

export const bmp: Kind = {
  name: "BMP",
  matches: isBmp,
  // Mangling changes the length of a file, which a BMP states.
  mayBeText: (bytes) => viewOf(bytes).getUint32(2, true) === bytes.length,
  read: (bytes, report) => rasterReader(readBmp(bytes, report)),
  palette: (bytes, report) => readBmpHeader(bytes, report).palette,
};
