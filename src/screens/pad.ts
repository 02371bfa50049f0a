import { roundUp } from "../io/numbers.js";
import { createImage } from "../picture/image.js";
import { readerOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import type { Size } from "../picture/size.js";
import { TILE_SIDE } from "./hardware.js";

export function inWholeTiles({ width, height }: Size): Size {
  return { width: roundUp(width, TILE_SIDE), height: roundUp(height, TILE_SIDE) };
}

/** Fills `to` from `from`, and repeats the last pixel of each row, and the last row. */
function stretch<T extends Uint8Array | Uint16Array>(from: T, old: Size, to: T, size: Size): T {
  const step = from.length / (old.width * old.height);
  for (let y = 0; y < size.height; y++) {
    const start = Math.min(y, old.height - 1) * old.width * step;
    const row = from.subarray(start, start + old.width * step);
    to.set(row, y * size.width * step);
    for (let x = old.width; x < size.width; x++)
      to.set(row.subarray(-step), (y * size.width + x) * step);
  }
  return to;
}

/**
 * The picture in whole tiles. The added pixels repeat its edges, so that they bring no colour of
 * their own; they become entry 0 when the tiles are stored.
 */
export function withWholeTiles(picture: PixelReader): PixelReader {
  const size = inWholeTiles(picture);
  if (size.width === picture.width && size.height === picture.height) return picture;
  const { data, palette, indices } = picture.readImage();
  const image = createImage(size);
  stretch(data, picture, image.data, size);
  const spare = new Uint8Array(size.width * size.height);
  return readerOf(
    image,
    palette && indices && { palette, indices: stretch(indices, picture, spare, size) },
  );
}
