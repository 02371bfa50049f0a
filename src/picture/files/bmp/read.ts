import { viewOf } from "../../../io/bytes.js";
import { roundUp } from "../../../io/numbers.js";
import { PIXEL_BYTES } from "../../farbfeld.js";
import { checkFitsMemory } from "../../image.js";
import type { Paint } from "../../reader.js";
import { channelLevels, FULL } from "../../rgba.js";
import type { Reporter } from "../kinds.js";
import { indexedRaster, type Raster, unpackRows } from "../raster.js";
import { type BmpHeader, readBmpHeader } from "./header.js";
import { readRunLength } from "./run-length.js";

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
