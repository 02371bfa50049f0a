// TypeScript loads no ambient types unasked, and our declarations name Buffer and Duplex.
/// <reference types="node" preserve="true" />

import type { Duplex } from "node:stream";
import { HEADER_BYTES, PIXEL_BYTES } from "../farbfeld/header.js";
import { checkFitsMemory } from "../farbfeld/image.js";
import { MemorySink, MemorySource } from "../io/bytes.js";
import { pump } from "../io/conversion.js";
import { ConversionStream } from "../io/conversion-stream.js";
import { decoding } from "./decode.js";
import { encoding } from "./encode.js";
import type { DecodeOptions, EncodeOptions } from "./options.js";

/** Packed bytes to the bytes of a farbfeld file, as `bit2ff` does it. */
export function decode(packed: Uint8Array, options: DecodeOptions): Buffer {
  // Allocated once: gathering pieces would hold the picture twice.
  let farbfeld = Buffer.alloc(0);
  let filled = 0;
  const conversion = decoding(options, (size) => {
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

/** The bytes of a farbfeld file to packed bytes, as `ff2bit` does it. */
export function encode(farbfeld: Uint8Array, options: EncodeOptions): Buffer {
  const sink = new MemorySink();
  pump(encoding(options), new MemorySource(farbfeld), sink);
  return sink.bytes();
}

/** `decode` as a stream, for a picture of any size. */
export function createDecodeStream(options: DecodeOptions): Duplex {
  return new ConversionStream(decoding(options));
}

/** `encode` as a stream, for a picture of any size. */
export function createEncodeStream(options: EncodeOptions): Duplex {
  return new ConversionStream(encoding(options));
}
