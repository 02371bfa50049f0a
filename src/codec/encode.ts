// farbfeld -- match --> rows of indices -- arrange --> tiles of indices -- pack --> bytes

import { CHUNK_BYTES, viewOf } from "../io/bytes.js";
import type { Conversion, Step } from "../io/conversion.js";
import { roundUp } from "../io/numbers.js";
import { Matcher } from "../palette/matcher.js";
import { cachedLookUp } from "../palette/pixel-cache.js";
import { HEADER_BYTES, PIXEL_BYTES, parseHeader, truncated } from "../picture/files/farbfeld.js";
import { getPixel } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { Arranger } from "./arranger.js";
import type { FormatContext, IndexPacker, PixelPacker } from "./format.js";
import { type Band, Layout } from "./layout.js";
import { type EncodeJob, settle } from "./options.js";

/** The most that is read at once. From a file, this measured faster than one chunk. */
const INPUT_BYTES = 4 * CHUNK_BYTES;

/** Fills a band's bytes from its pixels, which arrive piece by piece in one input buffer. */
interface BandEncoder {
  /** `pixels` is a part of that buffer, and starts at the band's pixel `first`. */
  take(pixels: Uint8Array, first: number, bytes: Uint8Array): void;
  finish(band: Band, bytes: Uint8Array): void;
}

function indexEncoder(
  packer: IndexPacker,
  context: FormatContext,
  arranger: Arranger,
  input: Uint8Array,
  total: number,
): BandEncoder {
  const matcher = new Matcher(context);
  const view = viewOf(input);
  let from = 0;
  let done = 0;
  const lookUp = cachedLookUp(input, arranger.raster, total, (pixel) => {
    const colour = getPixel(view, pixel * PIXEL_BYTES);
    return matcher.find(colour) ?? matcher.substitute(colour, done + pixel - from);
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
  };
}

function pixelEncoder(packer: PixelPacker): BandEncoder {
  return {
    take(pixels, first, bytes) {
      const end = first + pixels.length / PIXEL_BYTES;
      packer.pack(pixels, bytes.subarray(first * packer.pixelBytes, end * packer.pixelBytes));
    },
    finish() {},
  };
}

/** Checks the options at once. `announce` learns what will be written before any of it is. */
export function encoding(
  options: EncodeJob,
  announce?: (size: Size, bytes: number) => void,
): Conversion {
  const { format, ...settings } = settle(options);

  function* steps(): Conversion {
    const header = new Uint8Array(HEADER_BYTES);
    const size = parseHeader(header.subarray(0, yield { read: header }));
    const input = new Uint8Array(INPUT_BYTES);
    const total = size.width * size.height * PIXEL_BYTES;
    let found = 0;

    /** Reads the picture's next pixels: `enough` bytes if it has them, and any more that are ready. */
    function* read(enough: number): Generator<Step, Uint8Array, number> {
      const room = input.subarray(0, total - found);
      const least = Math.min(enough, room.length);
      let count = yield { read: room, least };
      const whole = roundUp(count, PIXEL_BYTES);
      if (count >= least && count < whole) count += yield { read: room.subarray(count, whole) };
      found += count;
      if (count < Math.max(least, whole)) throw truncated(size, found);
      return room.subarray(0, count);
    }

    // Read before anything else, so that a bare header fails as truncated whatever it claims.
    let unused = yield* read(INPUT_BYTES);
    const context = { ...settings, width: size.width };
    const packer = format.packer(context);
    const layout = new Layout(format.name, packer, size.width, options);
    const stored = layout.storedSize(size.height);
    const largest = layout.firstBand(size.height);
    announce?.(stored, layout.bytesFor(size.height));
    const encoder =
      packer.takes === "indices"
        ? indexEncoder(
            packer,
            context,
            new Arranger("tiles", layout, largest, options.columns),
            input,
            size.width * size.height,
          )
        : pixelEncoder(packer);
    const output = new Uint8Array(largest.bytes);
    // Working on what a pipe holds lets its writer fill it meanwhile. But a search for the nearest
    // pixels looks ahead within a run, so its runs must not depend on timing.
    const enough = packer.takes === "pixels" && options.nearest ? INPUT_BYTES : PIXEL_BYTES;

    for (const band of layout.bands(size.height)) {
      const bytes = output.subarray(0, band.bytes);
      const bandBytes = band.width * band.height * PIXEL_BYTES;
      for (let done = 0; done < bandBytes; ) {
        if (unused.length === 0) unused = yield* read(enough);
        const pixels = unused.subarray(0, bandBytes - done);
        encoder.take(pixels, done / PIXEL_BYTES, bytes);
        unused = unused.subarray(pixels.length);
        done += pixels.length;
      }
      encoder.finish(band, bytes);
      yield { write: bytes };
    }
  }
  return steps();
}
