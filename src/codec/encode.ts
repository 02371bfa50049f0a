// farbfeld -- match --> rows of indices -- arrange --> tiles of indices -- pack --> bytes

import { viewOf } from "../io/bytes.js";
import type { Conversion } from "../io/conversion.js";
import { Matcher, spareEntry } from "../palette/matcher.js";
import { cachedLookUp } from "../palette/pixel-cache.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import { getPixel, OPAQUE } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { Arranger } from "./arranger.js";
import type { FormatContext, IndexPacker, PixelPacker } from "./format.js";
import { type Band, Layout } from "./layout.js";
import { contextFor, type EncodeJob } from "./options.js";
import { FEED_BYTES, PixelFeed } from "./pixel-feed.js";
import { type Sheet, sheetFor } from "./sheet.js";

/** Fills a band's bytes from its pixels, which arrive piece by piece in one input buffer. */
interface BandEncoder {
  /** `pixels` is a part of that buffer, and starts at the band's pixel `first`. */
  take(pixels: Uint8Array, first: number, bytes: Uint8Array): void;
  finish(band: Band, bytes: Uint8Array): void;
  /** After the last band. */
  end(): void;
}

function indexEncoder(
  packer: IndexPacker,
  matcher: Matcher,
  arranger: Arranger,
  input: Uint8Array,
  total: number,
  invert = false,
): BandEncoder {
  const view = viewOf(input);
  let from = 0;
  let done = 0;
  const lookUp = cachedLookUp(input, arranger.raster, total, (pixel) => {
    const colour = getPixel(view, pixel * PIXEL_BYTES);
    const index = matcher.find(colour) ?? matcher.substitute(colour, done + pixel - from);
    return index ^ Number(invert);
  });
  return {
    take(pixels, first) {
      from = pixels.byteOffset / PIXEL_BYTES;
      lookUp(from, first, pixels.length / PIXEL_BYTES);
      done += pixels.length / PIXEL_BYTES;
    },
    finish(band, bytes) {
      arranger.arrange(band);
      packer.pack(arranger.tilesOf(band), bytes);
    },
    end: () => matcher.finish(),
  };
}

function pixelEncoder(packer: PixelPacker): BandEncoder {
  return {
    take(pixels, first, bytes) {
      const end = first + pixels.length / PIXEL_BYTES;
      packer.pack(pixels, bytes.subarray(first * packer.pixelBytes, end * packer.pixelBytes));
    },
    finish() {},
    end() {},
  };
}

/** Is told what will be written, before any of it is. */
export type Announce = (plan: PackingPlan) => void;

/** How one picture is packed. */
export interface PackingPlan {
  /** The picture's size with its padding, and the count of its packed bytes. */
  readonly stored: Size;
  readonly length: number;
  readonly context: FormatContext;
  readonly packer: IndexPacker | PixelPacker;
  readonly layout: Layout;
  readonly largest: Band;
  readonly height: number;
  readonly columns?: boolean;
  readonly sheet?: Sheet;
}

export function planEncoding(
  job: EncodeJob,
  { width, height }: Size,
  announce?: Announce,
): PackingPlan {
  const { format, columns } = job;
  const context = contextFor(job, width);
  const packer = format.packer(context);
  const layout = new Layout(format.name, packer, width, job);
  const stored = layout.storedSize(height);
  const largest = layout.firstBand(height);
  const sheet = sheetFor(format.name, packer, job);
  const bytes = layout.bytesFor(height);
  const length = sheet?.lengthFor(bytes) ?? bytes;
  const plan = { stored, length, context, packer, layout, largest, height, columns, sheet };
  announce?.(plan);
  return plan;
}

/** The most pixels that are held to learn if any is transparent. A larger picture must stream. */
const MAX_HELD_PIXELS = 2048 * 2048;

function hasClear(pixels: Uint8Array): boolean {
  for (let at = 6; at < pixels.length; at += PIXEL_BYTES) if (pixels[at] < OPAQUE >> 8) return true;
  return false;
}

/** Packs a picture by its colours. The input is its farbfeld pixels, with no header. */
export function* encoding(
  job: EncodeJob,
  size: Size,
  announce?: Announce,
  feed = new PixelFeed(size),
): Conversion {
  // Read before anything else, so that a bare header fails as truncated whatever it claims.
  let unused = yield* feed.read();
  const { context, packer, layout, largest, sheet } = planEncoding(job, size, announce);
  const total = size.width * size.height;
  // The index of the first pixel can then depend on whether the last is transparent.
  const isHeld = total <= MAX_HELD_PIXELS && spareEntry(context) !== undefined;
  if (isHeld) unused = yield* feed.readOn(unused);
  const encoder =
    packer.takes === "indices"
      ? indexEncoder(
          packer,
          new Matcher(context, isHeld && hasClear(unused)),
          new Arranger("tiles", layout, largest, job.columns),
          isHeld ? unused : feed.buffer,
          total,
          job.invert,
        )
      : pixelEncoder(packer);
  const output = new Uint8Array(largest.bytes);
  // Working on what a pipe holds lets its writer fill it meanwhile. But a search for the nearest
  // pixels looks ahead within a run, so its runs must not depend on timing.
  const enough = packer.takes === "pixels" && job.nearest ? FEED_BYTES : PIXEL_BYTES;

  for (const band of layout.bands(size.height)) {
    const bytes = output.subarray(0, band.bytes);
    const bandBytes = band.width * band.height * PIXEL_BYTES;
    for (let done = 0; done < bandBytes; ) {
      if (unused.length === 0) unused = yield* feed.read(enough);
      const pixels = unused.subarray(0, bandBytes - done);
      encoder.take(pixels, done / PIXEL_BYTES, bytes);
      unused = unused.subarray(pixels.length);
      done += pixels.length;
    }
    encoder.finish(band, bytes);
    yield* sheet?.write(bytes) ?? [{ write: bytes }];
  }
  if (sheet) yield* sheet.end();
  encoder.end();
}

/** Packs a picture whose indices are known, in reading order. It reads nothing. */
export function* encodingIndices(
  { packer, layout, largest, height, columns, sheet }: PackingPlan,
  indices: Uint8Array,
): Conversion {
  const arranger = new Arranger("tiles", layout, largest, columns);
  const output = new Uint8Array(largest.bytes);
  let rest = indices;
  for (const band of layout.bands(height)) {
    const bytes = output.subarray(0, band.bytes);
    arranger.raster.set(rest.subarray(0, band.width * band.height));
    rest = rest.subarray(band.width * band.height);
    arranger.arrange(band);
    packer.pack(arranger.tilesOf(band), bytes);
    yield* sheet?.write(bytes) ?? [{ write: bytes }];
  }
  if (sheet) yield* sheet.end();
}
