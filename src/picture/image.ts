import { fail } from "../io/error.js";
import type { Rgba } from "./rgba.js";
import { checkSize, formatSize, type Size } from "./size.js";

/** What an indexed picture has beside its colours. */
export interface Indexed {
  /** 1 to 256 entries, which need not all differ. */
  readonly palette: readonly Rgba[];
  /** The entry of each pixel, row by row. */
  readonly indices: Uint8Array;
  /**
   * @internal An entry that was made transparent for the empty cells of a Tiled map, and is not the
   * artist's. `ownEntries` is the length of the palette before that.
   */
  readonly filler?: { readonly index: number; readonly ownEntries: number };
}

/** A picture in memory. If it has a palette and indices, they must give the colours of `data`. */
export interface Image extends Size, Partial<Indexed> {
  /** Red, green, blue and alpha of each pixel, row by row, as numbers from 0 to 65535. */
  readonly data: Uint16Array;
}

/** A picture with a byte for each channel, such as a canvas's `ImageData`. */
export interface CanvasImage extends Size {
  readonly data: Uint8ClampedArray;
}

/** What the library takes as a picture. */
export type ImageInput = Image | CanvasImage;

/** The most that is held in memory as one picture: 1 GiB. */
export const MAX_IMAGE_PIXELS = 2 ** 27;

export function checkFitsMemory(size: Size): void {
  if (size.width * size.height <= MAX_IMAGE_PIXELS) return;
  fail(
    "memory",
    `${formatSize(size)} is over the limit of ${MAX_IMAGE_PIXELS} pixels for a picture in memory; work on it in parts`,
  );
}

const FREE_PIXELS = 2 ** 24;
const PIXELS_PER_BYTE = 4096;

/**
 * An empty canvas takes no room in its file, so a few bytes could ask for all the memory there is.
 * This refuses `count` canvases of a size that is out of all proportion to the `file` called `name`.
 */
export function checkFollowsFile(
  size: Size,
  count: number,
  file: Uint8Array,
  name: string,
  noun = "frames",
): void {
  checkFitsMemory(size);
  const limit = Math.min(Math.max(FREE_PIXELS, file.length * PIXELS_PER_BYTE), MAX_IMAGE_PIXELS);
  if (size.width * size.height * count <= limit) return;
  const pixels = count > 1 ? `${count} ${noun} of ${formatSize(size)}` : formatSize(size);
  fail(
    "memory",
    `${name} has ${pixels} pixels, over the limit of ${limit} for a file of ${file.length} bytes; crop its canvas`,
  );
}

/** A picture of transparent black. */
export function createImage(size: Size): Image {
  checkSize(size);
  checkFitsMemory(size);
  const { width, height } = size;
  return { width, height, data: new Uint16Array(width * height * 4) };
}

/** Checks a caller's image against its size, and returns it with its data as a true Uint16Array. */
export function checkImage(image: ImageInput): Image {
  if (image instanceof Promise || ArrayBuffer.isView(image)) {
    fail("usage", "an image is wanted here; await readPicture(bytes) gives one");
  }
  checkSize(image);
  const { width, height, data } = image;
  const values = width * height * 4;
  const bytes = data?.byteLength ?? 0;
  // Unlike instanceof, this also knows the arrays of another window.
  const type: string | undefined = data?.[Symbol.toStringTag];
  if (type === "Uint8ClampedArray" && bytes === values) {
    const wide = createImage(image);
    for (let i = 0; i < values; i++) wide.data[i] = data[i] * 257;
    return wide;
  }
  if (type === "Float16Array")
    fail("usage", "the picture has floating-point pixels; give 8 bits a channel");
  if (ArrayBuffer.isView(data) && bytes === values * 2) {
    if (data instanceof Uint16Array) return image as Image;
    const { buffer, byteOffset }: ArrayBufferView = data;
    return { width, height, data: new Uint16Array(buffer.slice(byteOffset, byteOffset + bytes)) };
  }
  fail(
    "usage",
    `a ${formatSize(image)} picture has ${values} values of 16 bits, but data holds ${bytes} bytes; give a Uint16Array of four for each pixel, or a canvas's ImageData`,
  );
}

/** Colours as a picture one pixel high. */
export function stripOf(colours: readonly Rgba[]): Image {
  const data = new Uint16Array(colours.length * 4);
  for (const [i, { r, g, b, a }] of colours.entries()) data.set([r, g, b, a], i * 4);
  return { width: colours.length, height: 1, data };
}
