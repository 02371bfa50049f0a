// The features stream farbfeld, so that they take pictures of any size. These adapters let the
// library run the same code on an `Image`.

import type { MeasurableSource, Sink } from "../io/bytes.js";
import { collect, MemorySource } from "../io/memory.js";
import { bytesOf, swapIfLittleEndian } from "./byte-order.js";
import { formatHeader, parseHeader } from "./files/farbfeld.js";
import type { Image } from "./image.js";
import { checkImage, createImage } from "./image.js";
import { PixelReader } from "./reader.js";
import { PixelWriter } from "./writer.js";

/** An image as a source of farbfeld, which must be read in whole values of two bytes. */
export function sourceOf(image: Image): MeasurableSource {
  const values = new MemorySource(bytesOf(checkImage(image).data));
  const header = new MemorySource(formatHeader(image));
  return {
    remaining: () => header.remaining() + values.remaining(),
    read(into) {
      const start = header.read(into);
      const end = start + values.read(into.subarray(start));
      swapIfLittleEndian(into.subarray(start, end));
      return end;
    },
  };
}

export function readerOf(image: Image): PixelReader {
  return new PixelReader(sourceOf(image));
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
