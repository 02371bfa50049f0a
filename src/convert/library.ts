import type { Duplex } from "node:stream";
import { checkBytes } from "../io/arguments.js";
import { pump } from "../io/conversion.js";
import { ConversionStream } from "../io/conversion-stream.js";
import { collect, MemorySource } from "../io/memory.js";
import { HEADER_BYTES, PIXEL_BYTES } from "../picture/files/farbfeld.js";
import type { Image } from "../picture/image.js";
import { checkFitsMemory } from "../picture/image.js";
import { drawImage, sourceOf } from "../picture/in-memory.js";
import { packing, unpacking } from "./conversions.js";
import type { DecodeOptions, EncodeOptions } from "./options.js";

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

/** Packed bytes to a picture, as `bit2ff` does it. */
export function decodeImage(packed: Uint8Array, options: DecodeOptions): Image {
  const source = new MemorySource(checkBytes("the packed pixels", packed));
  return drawImage((sink) => pump(unpacking(options), source, sink));
}

/** A picture, or the bytes of a farbfeld file, to packed bytes, as `ff2bit` does it. */
export function encode(picture: Image | Uint8Array, options: EncodeOptions): Buffer {
  const source = ArrayBuffer.isView(picture) ? new MemorySource(picture) : sourceOf(picture);
  return collect((sink) => pump(packing(options), source, sink));
}

/** `decode` as a stream, for a picture of any size. */
export function createDecodeStream(options: DecodeOptions): Duplex {
  return new ConversionStream(unpacking(options));
}

/** `encode` as a stream, for a picture of any size. */
export function createEncodeStream(options: EncodeOptions): Duplex {
  return new ConversionStream(packing(options));
}
