import { createImage } from "../picture/image.js";
import { readerOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import type { Size } from "../picture/size.js";

/** Extends a picture to `size`. It repeats the last column and row, so as to bring no new colour. */
export function padded(picture: PixelReader, { width, height }: Size): PixelReader {
  if (width === picture.width && height === picture.height) return picture;
  const pad = <Values extends Uint8Array | Uint16Array>(from: Values, to: Values): Values => {
    const step = to.length / (width * height);
    for (let y = 0; y < height; y++) {
      const start = Math.min(y, picture.height - 1) * picture.width * step;
      const row = from.subarray(start, start + picture.width * step);
      to.set(row, y * width * step);
      for (let x = picture.width; x < width; x++)
        to.set(row.subarray(-step), (y * width + x) * step);
    }
    return to;
  };
  const { data, palette, indices, filler } = picture.readImage();
  const image = createImage({ width, height });
  pad(data, image.data);
  const more = indices && pad(indices, new Uint8Array(width * height));
  return readerOf(image, palette && more && { palette, indices: more, filler });
}
