import { option } from "../../io/wording.js";
import { isOpaque } from "../backdrop.js";
import type { Image } from "../image.js";
import { formatSize, type Size } from "../size.js";
import { scaleSmoothly } from "../smooth-scale.js";
import { sharp, toImage, withSharp } from "./sharp.js";

/** The frames of an animation, or the pages of a document, each of them whole. */
export interface Frames {
  readonly count: number;
  /** Those from `first` up to `end`, counting from 0. */
  read(first: number, end: number): AsyncIterable<PictureFile> | Iterable<PictureFile>;
}

/** A picture whose size is known, and whose pixels may not have been decoded yet. */
export interface PictureFile extends Size {
  /** Whether its pixels come in another order than the file has them. */
  readonly isTurned?: boolean;
  /** Absent if the file has just this picture. */
  frames?(): Frames;
  pixels(): Promise<Image>;
  /** Scales smoothly to `size`: by stretching to `fill` it, or by cropping to `cover` it. */
  resized(size: Size, fit: "fill" | "cover"): Promise<Image>;
}

/** Whether sharp scales these pixels without changing a flat colour: they are opaque, and of 8 bits. */
function isPlain(image: Image): boolean {
  return isOpaque(image) && image.data.every((value) => value % 257 === 0);
}

/** A picture that is in memory already. */
export function openImage(image: Image): PictureFile {
  const { width, height, data } = image;
  return {
    width,
    height,
    pixels: async () => image,
    async resized(size, fit) {
      if (!isPlain(image)) return scaleSmoothly(image, size, fit);
      return withSharp(
        `cannot scale ${formatSize(image)} pixels`,
        `try ${option("pixelated")}`,
        () => {
          const raw = sharp(new Uint8Array(data), { raw: { width, height, channels: 4 } });
          return toImage(raw.resize({ ...size, fit }), false);
        },
      );
    },
  };
}
