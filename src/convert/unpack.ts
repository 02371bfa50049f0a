// What bit2ff does, for the command, for buffers and for Node streams alike.

import { checkDefines, MAX_SOURCE_MIB, readCArray } from "../c-reader/read.js";
import { decoding } from "../codec/decode.js";
import type { Format } from "../codec/format.js";
import { contextFor, type Job } from "../codec/options.js";
import { checkPlace, type Place, upToEnd } from "../codec/window.js";
import { type Method, optionalMethod, type Unpacked } from "../compress/index.js";
import type { MeasurableSource } from "../io/bytes.js";
import { type Conversion, pump, withWholeInput } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { LimitedSink, MemorySink, MemorySource } from "../io/memory.js";
import { option, warnerOf, worded } from "../io/wording.js";
import { machineOf } from "../machines/find.js";
import { type Colour, formatColour } from "../palette/colour.js";
import { sharedColourCheck } from "../palette/index-checks.js";
import type { Image } from "../picture/image.js";
import { drawImage } from "../picture/in-memory.js";
import { extended, usedIndices } from "../picture/indexed.js";
import { CLEAR, isTransparent, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { type SpriteJob, spriteDecoding } from "./masked-sprite.js";
import { type DecodeOptions, jobFor } from "./options.js";

/** The largest file in which a stream is looked for, or which is patched. */
export const MAX_ROM_MIB = 256;

export function unpackAt(file: Uint8Array, place: Place, method: Method): Unpacked {
  return method.unpack(upToEnd(file, place), place.offset);
}

/** Checks the options at once. `colours` are those of a command line. */
function decodeJobFor(options: DecodeOptions, colours: readonly Colour[]): SpriteJob {
  const job = { ...jobFor(options, colours), height: options.height ?? "auto" };
  // With compression, the place is that of the stream, and the picture starts with its data.
  const isRaw = options.compress === undefined;
  return isRaw ? job : { ...job, offset: undefined, length: undefined };
}

function anyDecoding(job: SpriteJob, announce?: (size: Size) => void): Conversion {
  const { format, width } = job;
  const { spriteHeader } = machineOf(format);
  if (spriteHeader) return spriteDecoding(job, spriteHeader, announce);
  if (width === "auto")
    fail("usage", `${format.name} has no header to tell the width; give it in pixels`);
  return decoding({ ...job, width }, announce);
}

function fromStream(conversion: Conversion, options: DecodeOptions): Conversion {
  const method = optionalMethod(options.compress);
  if (!method) return conversion;
  checkPlace(options);
  return withWholeInput(new LimitedSink("the input", MAX_ROM_MIB), (file) => [
    conversion,
    new MemorySource(unpackAt(file, options, method).data),
  ]);
}

/** Gives the `decoder` its bytes: out of any source code, and then out of any compressed stream. */
function fromInput(decoder: Conversion, options: DecodeOptions, format: Format): Conversion {
  const conversion = fromStream(decoder, options);
  const { fromC } = options;
  const define = checkDefines(options.define);
  if (fromC === undefined && define.length > 0) {
    fail("usage", `${option("define")} is for source; add ${option("fromC", "NAME")}`);
  }
  if (fromC === undefined) return conversion;
  // A pixel of one byte has no order of bytes.
  const expectsBigEndian = format.bigEndian && !/^[la]8$/.test(format.name);
  return withWholeInput(new LimitedSink("the source", MAX_SOURCE_MIB), (source) => [
    conversion,
    new MemorySource(
      readCArray(source, fromC, { define, expectsBigEndian, warn: warnerOf(options) }),
    ),
  ]);
}

/** Packed bytes to farbfeld. `announce` learns the picture's size before any of it is written. */
export function unpacking(
  options: DecodeOptions,
  colours: readonly Colour[] = [],
  announce?: (size: Size) => void,
): Conversion {
  const job = decodeJobFor(options, colours);
  const { palette, warn } = contextFor(job);
  const onIndices = sharedColourCheck(
    palette,
    warn,
    `use ${worded("decodeImage", "--png")} to keep them`,
  );
  return fromInput(anyDecoding({ ...job, onIndices }, announce), options, job.format);
}

/** Long enough for every index, and for the encoder to pick the same depth from its length. */
function wholePalette(job: Job, indices: Uint8Array): readonly Rgba[] {
  const { palette, depth } = contextFor(job);
  const shallower = job.format.depths.findLast((other) => other < depth);
  // A sprite's mask gives it one index more than its depth holds.
  const mayBeShort = palette.length < 2 ** depth || machineOf(job.format).spriteHeader;
  const highest = mayBeShort ? (usedIndices(indices).at(-1) ?? 0) : 0;
  return extended(palette, Math.max(highest, shallower ? 2 ** shallower : 0) + 1, CLEAR);
}

/** A display's picture is packed by colour, so if its colours are swapped, it packs to other bits. */
function warnOfOtherBits(job: Job, pixels: Uint8Array): void {
  const { format } = job;
  if (!machineOf(format).noPalette) return;
  const { palette, warn } = contextFor(job);
  const usual = contextFor({ format }).palette.map(formatColour);
  const indices = palette.map((colour) =>
    isTransparent(colour) ? 0 : usual.indexOf(formatColour(colour)),
  );
  if (indices.includes(-1) || usedIndices(pixels).every((i) => (indices[i] ?? i) === i)) return;
  warn(
    `${format.name} is packed by colour, so these colours would give other bits back; pack the picture with ${option("indices")}`,
  );
}

/** Checks the options at once, and returns what unpacks one picture, with its indices if it has any. */
export function imageUnpacking(
  options: DecodeOptions,
  colours: readonly Colour[] = [],
): (source: MeasurableSource) => Image {
  const job = decodeJobFor(options, colours);
  const found = new MemorySink();
  const conversion = fromInput(
    anyDecoding({ ...job, onIndices: (run) => found.write(run) }),
    options,
    job.format,
  );
  return (source) => {
    const image = drawImage((sink) => pump(conversion, source, sink));
    const indices = found.bytes();
    if (indices.length === 0) return image;
    warnOfOtherBits(job, indices);
    return { ...image, palette: wholePalette(job, indices), indices };
  };
}
