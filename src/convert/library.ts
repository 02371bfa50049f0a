import type { Duplex } from "node:stream";
import { encodingIndices, planEncoding } from "../codec/encode.js";
import { checkBytes } from "../io/bytes.js";
import { type Conversion, pump, withWholeInput } from "../io/conversion.js";
import { ConversionStream } from "../io/conversion-stream.js";
import { fail } from "../io/error.js";
import { collect, LimitedSink, MemorySource } from "../io/memory.js";
import { warnerOf } from "../io/wording.js";
import { HEADER_BYTES, PIXEL_BYTES, parseHeader } from "../picture/farbfeld.js";
import { checkKind, kindOf } from "../picture/files/kinds.js";
import { MAX_FILE_MIB, openBytes } from "../picture/files/open.js";
import { checkFitsMemory, type Image } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import type { Size } from "../picture/size.js";
import { type DecodeOptions, type EncodeOptions, jobFor } from "./options.js";
import { packing } from "./pack.js";
import { imageUnpacking, unpacking } from "./unpack.js";

/** Packed bytes to the bytes of a farbfeld file, as `bit2ff` does it. */
export function decode(packed: Uint8Array, options: DecodeOptions): Buffer {
  // Allocated once: gathering pieces would hold the picture twice.
  let farbfeld = Buffer.alloc(0);
  let filled = 0;
  const conversion = unpacking(options, [], (size) => {
    checkFitsMemory(size);
    farbfeld = Buffer.alloc(HEADER_BYTES + size.width * size.height * PIXEL_BYTES);
  });
  pump(conversion, new MemorySource(packed), {
    write(bytes) {
      farbfeld.set(bytes, filled);
      filled += bytes.length;
    },
  });
  return farbfeld;
}

/** Packed bytes to a picture, with its indices if the format has any, as `bit2ff --png` does it. */
export function decodeImage(packed: Uint8Array, options: DecodeOptions): Image {
  return imageUnpacking(options)(new MemorySource(checkBytes("the packed pixels", packed)));
}

/** sharp works only asynchronously, so the kinds that it reads cannot be packed in one call. */
function openNow(bytes: Uint8Array, options: EncodeOptions): PixelReader {
  return (
    openBytes(bytes, warnerOf(options)) ??
    fail(
      "read",
      `the input is ${kindOf(bytes)}, which takes a promise to read; give it to readPicture, and its image to encode`,
    )
  );
}

export function readerFor(picture: Image | Uint8Array, options: EncodeOptions): PixelReader {
  return ArrayBuffer.isView(picture) ? openNow(picture, options) : indexedReaderOf(picture);
}

/** A picture, or the bytes of a picture's file, to packed bytes, as `ff2bit` does it. */
export function encode(picture: Image | Uint8Array, options: EncodeOptions): Buffer {
  const pack = packing(options);
  const reader = readerFor(picture, options);
  return collect((sink) => pump(pack(reader), reader.source, sink));
}

/** Packs a picture that is given as its indices alone. They must fit the depth. */
export function packIndices(
  size: Size,
  indices: Uint8Array,
  options: Pick<EncodeOptions, "format" | "depth">,
): Buffer {
  const conversion = encodingIndices(planEncoding(jobFor(options, []), size), indices);
  return collect((sink) => pump(conversion, new MemorySource(new Uint8Array()), sink));
}

/** `decode` as a stream, for a picture of any size. */
export function createDecodeStream(options: DecodeOptions): Duplex {
  return new ConversionStream(unpacking(options));
}

/** `encode` as a stream, for a picture of any size. */
export function createEncodeStream(options: EncodeOptions): Duplex {
  const pack = packing(options);
  function* packingAnyFile(): Conversion {
    const buffer = new Uint8Array(HEADER_BYTES);
    const start = buffer.subarray(0, yield { read: buffer });
    if (checkKind(start, "the input") === "farbfeld") return yield* pack(parseHeader(start));
    const file = new LimitedSink("the input", MAX_FILE_MIB);
    file.write(start);
    yield* withWholeInput(file, (bytes) => {
      const reader = openNow(bytes, options);
      return [pack(reader), reader.source];
    });
  }
  return new ConversionStream(packingAnyFile());
}
