// The library's calls for packed bytes.

import { encodingIndices, planEncoding } from "../codec/encode.js";
import { type MethodName, optionalMethod } from "../compress/index.js";
import { checkBytes, concatBytes } from "../io/bytes.js";
import { pump } from "../io/conversion.js";
import { collect, MemorySource } from "../io/memory.js";
import { readOptions } from "../io/options.js";
import { type Asset, compressParts, oneFileWriter } from "../output/index.js";
import { type AnimationInput, isAnimation } from "../picture/animation.js";
import { HEADER_BYTES, PIXEL_BYTES } from "../picture/farbfeld.js";
import { checkFitsMemory, type Image } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import { checkSelectable, type Selection, selectionOf } from "../picture/selection.js";
import type { Size } from "../picture/size.js";
import { fileEncoding, packFrames, packImage } from "./frames.js";
import {
  DECODE_OPTIONS,
  type DecodeOptions,
  ENCODE_OPTIONS,
  type EncodeOptions,
  jobFor,
  PACK_OPTIONS,
  type PackOptions,
  readRegionOptions,
} from "./options.js";
import { packJobFor } from "./pack.js";
import { imageUnpacking, unpacking } from "./unpack.js";

/** Packed bytes to the bytes of a farbfeld file, as `bit2ff` does it. */
export function decode(packed: Uint8Array, options: DecodeOptions): Uint8Array {
  // Allocated once: gathering pieces would hold the picture twice.
  let farbfeld = new Uint8Array();
  let filled = 0;
  const conversion = unpacking(readRegionOptions(DECODE_OPTIONS, options), [], (size) => {
    checkFitsMemory(size);
    farbfeld = new Uint8Array(HEADER_BYTES + size.width * size.height * PIXEL_BYTES);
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
  const unpack = imageUnpacking(readRegionOptions(DECODE_OPTIONS, options));
  return unpack(new MemorySource(checkBytes("the packed pixels", packed)));
}

/** As `encode`, for the picture that `open` gives once the options have been checked. */
export function encodeFrom(
  open: (selection: Selection) => PixelReader,
  options: EncodeOptions,
): Uint8Array {
  const convert = fileEncoding(readOptions(ENCODE_OPTIONS, options));
  const reader = open(selectionOf(options));
  return collect((sink) => pump(convert(reader), reader.source, sink));
}

/** A picture to packed bytes, as `ff2bit` does it. An animation gives all its frames. */
export function encode(image: AnimationInput, options: EncodeOptions): Uint8Array {
  if (isAnimation(image)) {
    const checked = readOptions(ENCODE_OPTIONS, options);
    checkSelectable(selectionOf(checked), "the input is decoded frames");
    const write = oneFileWriter(checked);
    return concatBytes([...write(packFrames(packJobFor(checked), image))]);
  }
  return encodeFrom((selection) => {
    checkSelectable(selection, "the input is an image");
    return indexedReaderOf(image);
  }, options);
}

/** As `encode`, but gives an asset, with its constants and its palette. */
export function pixelAsset(image: AnimationInput, options: PackOptions): Asset {
  return packImage(packJobFor(readOptions(PACK_OPTIONS, options)), image);
}

/** Any bytes as an asset, as `bit-compress` makes it. With no method they stay as they are. */
export function dataAsset(data: Uint8Array, method?: MethodName): Asset {
  const parts = [{ name: "data", bytes: checkBytes("the data", data) }];
  return compressParts({ encoder: "bit-compress", constants: {}, parts }, optionalMethod(method));
}

/** Packs a picture that is given as its indices alone. They must fit the depth. */
export function packIndices(
  size: Size,
  indices: Uint8Array,
  options: Pick<PackOptions, "format" | "depth">,
): Uint8Array {
  const conversion = encodingIndices(planEncoding(jobFor(options, []), size), indices);
  return collect((sink) => pump(conversion, new MemorySource(new Uint8Array()), sink));
}
