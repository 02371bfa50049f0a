// The features stream farbfeld, so that they take pictures of any size. These adapters let the
// library run the same code on an `Image`.

import type { Sink } from "../io/bytes.js";
import { collect, MemorySource } from "../io/memory.js";
import { bytesOf, swapIfLittleEndian } from "./byte-order.js";
import { PIXEL_BYTES, parseHeader } from "./farbfeld.js";
import { rasterReader } from "./files/raster.js";
import { checkImage, createImage, type Image, type Indexed } from "./image.js";
import { indexedOf } from "./indexed.js";
import { PixelReader } from "./reader.js";
import { PixelWriter } from "./writer.js";

/** A reader of an image's colours. */
export function readerOf(image: Image, indexed?: Indexed): PixelReader {
  const { width, height, data } = checkImage(image);
  const values = bytesOf(data);
  return rasterReader({
    width,
    height,
    indexed,
    paint(into, first) {
      values.copy(into, 0, first * PIXEL_BYTES);
      swapIfLittleEndian(into);
    },
  });
}

/** A reader of an image's colours, which also has its indices if it has any. */
export function indexedReaderOf(image: Image): PixelReader {
  return readerOf(image, indexedOf(image));
}

export function writeImage(image: Image, sink: Sink): void {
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
export function writeFarbfeld(image: Image): Buffer {
  return collect((sink) => writeImage(image, sink));
}
