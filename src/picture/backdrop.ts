import { createImage, type Image } from "./image.js";
import { FULL, type Rgba } from "./rgba.js";
import type { Size } from "./size.js";

export function isOpaque({ data }: Image): boolean {
  for (let at = 3; at < data.length; at += 4) if (data[at] !== FULL) return false;
  return true;
}

/** The picture in the middle of a transparent one of `size`, which is no smaller. */
export function padTo(image: Image, size: Size): Image {
  const result = createImage(size);
  const left = (size.width - image.width) >> 1;
  const top = (size.height - image.height) >> 1;
  const stride = image.width * 4;
  for (let y = 0; y < image.height; y++) {
    const row = image.data.subarray(y * stride, (y + 1) * stride);
    result.data.set(row, ((top + y) * size.width + left) * 4);
  }
  return result;
}

/** Lays a picture, in place, over the colour that `behind` gives for each pixel. */
export function layOver(image: Image, behind: (x: number, y: number) => Rgba): void {
  const { width, height, data } = image;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const own = data[at + 3];
      if (own === FULL) continue;
      const { r, g, b, a } = behind(x, y);
      const through = (a * (FULL - own)) / FULL;
      if (through === 0) continue;
      const alpha = own + through;
      data[at] = Math.round((data[at] * own + r * through) / alpha);
      data[at + 1] = Math.round((data[at + 1] * own + g * through) / alpha);
      data[at + 2] = Math.round((data[at + 2] * own + b * through) / alpha);
      data[at + 3] = Math.round(alpha);
    }
  }
}
