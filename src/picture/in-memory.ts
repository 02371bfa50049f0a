// Much of farbkit streams farbfeld, so that it takes pictures of any size. These adapters let the
// library run that code on an `Image`.

import type { Sink } from "../io/bytes.js";
import { collect, MemorySource } from "../io/memory.js";
import { bytesOf, PIXEL_BYTES, parseHeader, swapIfLittleEndian } from "./farbfeld.js";
import { checkImage, createImage, type Image, type ImageInput, type Indexed } from "./image.js";
import { indexedOf } from "./indexed.js";
import { rasterReader } from "./raster.js";
import { PixelReader } from "./reader.js";
import { PixelWriter } from "./writer.js";

/** A reader of an image's colours. */
export function readerOf(image: ImageInput, indexed?: Indexed): PixelReader {
  const { width, height, data } = checkImage(image);
  const values = bytesOf(data);
  return rasterReader({
    width,
    height,
    indexed,
    paint(into, first) {
      into.set(values.subarray(first * PIXEL_BYTES, first * PIXEL_BYTES + into.length));
      swapIfLittleEndian(into);
    },
  });
}

/** A reader of an image's colours, which also has its indices if it has any. */
export function indexedReaderOf(given: ImageInput): PixelReader {
  const image = checkImage(given);
  return readerOf(image, indexedOf(image));
}

export function writeImage(image: ImageInput, sink: Sink): void {
  const { data } = checkImage(image);
  new PixelWriter(sink, image).writeValues(data);
}

/** The picture that `draw` writes as farbfeld. Its first write must be the header alone. */
export function drawImage(draw: (sink: Sink) => void): Image {
  let image = createImage({ width: 0, height: 0 });
  let free: Uint8Array | undefined;
  draw({
    write(bytes) {
      if (free) {
        free.set(bytes);
        free = free.subarray(bytes.length);
      } else {
        image = createImage(parseHeader(bytes));
        free = bytesOf(image.data);
      }
    },
  });
  swapIfLittleEndian(bytesOf(image.data));
  return image;
}

/** The picture in the bytes of a farbfeld file. */
export function readFarbfeld(bytes: Uint8Array): Image {
  return new PixelReader(new MemorySource(bytes)).readImage();
}

/** The bytes of a farbfeld file. */
export function writeFarbfeld(image: ImageInput): Uint8Array {
  return collect((sink) => writeImage(image, sink));
}
