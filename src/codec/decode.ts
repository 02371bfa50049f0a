// bytes -- unpack --> tiles of indices -- arrange --> rows of indices -- look up --> farbfeld

import { CHUNK_BYTES } from "../io/bytes.js";
import type { Conversion, Step } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { missingColourCheck } from "../palette/index-checks.js";
import { painter } from "../palette/painter.js";
import { formatHeader, PIXEL_BYTES } from "../picture/farbfeld.js";
import { checkSize, formatSize, type Size } from "../picture/size.js";
import { Arranger } from "./arranger.js";
import type { FormatContext, IndexPacker, PixelPacker } from "./format.js";
import { type Band, Layout } from "./layout.js";
import { contextFor, type DecodeJob } from "./options.js";
import { sheetFor } from "./sheet.js";
import { checkPlace, skip, upToLength } from "./window.js";

/** Turns a band's bytes into its pixels, which leave piece by piece in one output buffer. */
interface BandDecoder {
  begin(band: Band, bytes: Uint8Array): void;
  /** `pixels` is the start of that buffer, and takes the band's pixels from `first` on. */
  fill(pixels: Uint8Array, first: number, bytes: Uint8Array): void;
}

function indexDecoder(
  packer: IndexPacker,
  context: FormatContext,
  arranger: Arranger,
  output: Uint8Array,
  total: number,
  { onIndices }: DecodeJob,
): BandDecoder {
  const check = missingColourCheck(context);
  return {
    begin(band, bytes) {
      packer.unpack(bytes, arranger.tilesOf(band));
      arranger.arrange(band);
      const indices = arranger.raster.subarray(0, band.width * band.height);
      check(indices);
      onIndices?.(indices);
    },
    fill: painter(arranger.raster, output, total, context.palette),
  };
}

function pixelDecoder(packer: PixelPacker): BandDecoder {
  return {
    begin() {},
    fill(pixels, first, bytes) {
      const end = first + pixels.length / PIXEL_BYTES;
      packer.unpack(bytes.subarray(first * packer.pixelBytes, end * packer.pixelBytes), pixels);
    },
  };
}

function* measureHeight(layout: Layout): Generator<Step, number, number> {
  const bytes = yield { measure: true };
  if (bytes > 0) return layout.heightCovering(bytes);
  fail(
    "read",
    `there is no input to take a height from; check the file and any ${option("offset")}`,
  );
}

function refuseShortInput(size: Size, layout: Layout, found: number): never {
  const fits = layout.heightWithin(found);
  const pad = option("pad");
  const wayOut = fits > 0 ? `use a height of ${fits}, or ${pad}` : `no height fits, so use ${pad}`;
  fail(
    "read",
    `the input is short: ${formatSize(size)} pixels need ${plural(layout.bytesFor(size.height), "byte")}, found ${found}; ${wayOut}`,
  );
}

/** Checks the options at once. `announce` learns the picture's size before any of it is written. */
export function decoding(options: DecodeJob, announce?: (size: Size) => void): Conversion {
  const { width, offset = 0, length } = options;
  const fixedHeight = options.height === "auto" ? undefined : options.height;
  checkSize({ width, height: fixedHeight ?? 0 });
  checkPlace(options);
  if (fixedHeight === undefined && width === 0) {
    fail("usage", "a height of auto needs a width; give 1 or more");
  }
  const { format } = options;
  const context = contextFor(options, width);
  const packer = format.packer(context);
  const layout = new Layout(format.name, packer, width, options);
  layout.storedSize(fixedHeight ?? 0);
  const mayBeShort = options.pad || fixedHeight === undefined;
  const sheet = sheetFor(format.name, packer, options);

  function* steps(): Conversion {
    const size = { width, height: fixedHeight ?? (yield* measureHeight(layout)) };
    announce?.(size);
    const largest = layout.firstBand(size.height);
    const output = new Uint8Array(CHUNK_BYTES);
    const decoder =
      packer.takes === "indices"
        ? indexDecoder(
            packer,
            context,
            new Arranger("raster", layout, largest, options.columns),
            output,
            size.width * size.height,
            options,
          )
        : pixelDecoder(packer);
    const input = new Uint8Array(largest.bytes);
    let found = 0;

    yield { write: formatHeader(size) };
    for (const band of layout.bands(size.height)) {
      const bytes = input.subarray(0, band.bytes);
      const count = yield { read: bytes };
      found += count;
      if (count < bytes.length && !mayBeShort) refuseShortInput(size, layout, found);
      decoder.begin(band, bytes.fill(0, count));
      const total = band.width * band.height * PIXEL_BYTES;
      for (let done = 0; done < total; done += output.length) {
        const pixels = output.subarray(0, total - done);
        decoder.fill(pixels, done / PIXEL_BYTES, bytes);
        yield { write: pixels };
      }
    }
  }
  return (function* () {
    yield* skip(offset, options.pad);
    const conversion = sheet?.reading(steps(), mayBeShort) ?? steps();
    yield* length === undefined ? conversion : upToLength(length, conversion, options.pad);
  })();
}
