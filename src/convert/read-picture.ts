import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import {
  integerOption,
  type OptionsOf,
  readOptions,
  switchOption,
  textOption,
  unflaggedOption,
} from "../io/options.js";
import { plural } from "../io/text.js";
import { option, warnerOf } from "../io/wording.js";
import { type Colour, toRgba } from "../palette/colour.js";
import type { Animation } from "../picture/animation.js";
import { isOpaque, layOver, padTo } from "../picture/backdrop.js";
import { framesOf, type PictureFile, REFERENCE_OPTIONS } from "../picture/files/kind.js";
import { openAnimation, openFile } from "../picture/files/open.js";
import { checkFitsMemory, type Image } from "../picture/image.js";
import { rgba8 } from "../picture/rgba.js";
import { sampleNearest, scaledSize } from "../picture/scale.js";
import { SELECTION_OPTIONS, selectionOf } from "../picture/selection.js";
import { stacked } from "../picture/sheet.js";
import { formatSize, sizeOption } from "../picture/size.js";

const READING_OPTIONS = { ...SELECTION_OPTIONS, ...REFERENCE_OPTIONS };

export const PICTURE_OPTIONS = {
  /** Scale into this box, and pad to its size. */
  fit: sizeOption("scale into this box, and pad to its size"),
  /** Scale to fill this box, and crop. */
  cover: sizeOption("scale to fill this box, and crop"),
  /** Scale with hard edges and no new colours. */
  pixelated: switchOption("scale with hard edges and no new colours"),
  /** What shows in padding and transparency. */
  background: textOption<Colour>("COLOUR", "what shows in padding and transparency"),
  /** The frame of an animation, or the page, counting from 0. */
  frame: integerOption("N", "take this frame or page, counting from 0"),
  /** Take all of them, one below the other. */
  frames: switchOption("take every frame, as a strip from top to bottom"),
  ...READING_OPTIONS,
  /** `false` ignores the file's orientation tag, as png2ff does. */
  upright: unflaggedOption<boolean>(),
};
export interface PictureOptions extends OptionsOf<typeof PICTURE_OPTIONS> {}

export interface AnimationOptions extends OptionsOf<typeof READING_OPTIONS> {}

const BLACK = rgba8(0, 0, 0);
/** sharp's coordinates overflow not far above this. */
const MAX_SMOOTH_SIDE = 2 ** 22;

async function scaled(
  file: PictureFile,
  { fit, cover, pixelated }: PictureOptions,
): Promise<Image> {
  const box = fit ?? cover;
  if (!box) return file.pixels();
  if (file.width === 0 || file.height === 0) {
    fail("read", `a ${formatSize(file)} picture cannot be scaled; give it a pixel`);
  }
  const { shape = file } = file;
  const factors = [box.width / shape.width, box.height / shape.height];
  const size = scaledSize(shape, fit ? Math.min(...factors) : Math.max(...factors));
  // At its own size a picture is only cropped, and sampling keeps every pixel exact.
  const isOwnSize = size.width === file.width && size.height === file.height;
  if (!file.shape && (pixelated || isOwnSize)) {
    return sampleNearest(await file.pixels(), size, cover);
  }
  if (Math.max(size.width, size.height) > MAX_SMOOTH_SIDE) {
    fail(
      "memory",
      `scaling to ${formatSize(size)} is over the limit of ${MAX_SMOOTH_SIDE} pixels a side; use a smaller box, or ${option("pixelated")}`,
    );
  }
  return cover ? file.resized(cover, "cover") : file.resized(size, "fill");
}

function checkBox({ fit, cover, pixelated }: PictureOptions): void {
  const box = fit ?? cover;
  if (fit && cover) fail("usage", `give ${option("fit")} or ${option("cover")}, not both`);
  if (box) {
    checkInteger("the box's width", box.width, 1, Number.MAX_SAFE_INTEGER);
    checkInteger("the box's height", box.height, 1, Number.MAX_SAFE_INTEGER);
    checkFitsMemory(box);
  } else if (pixelated) {
    const boxes = `${option("fit", "WxH")} or ${option("cover", "WxH")}`;
    fail("usage", `${option("pixelated")} is a way to scale; add ${boxes}`);
  }
}

/** The pictures that the options ask for, each scaled by itself. */
async function scaledFrames(file: PictureFile, options: PictureOptions): Promise<Image[]> {
  const { frame, frames, fit, cover } = options;
  if (frame === undefined && !frames) return [await scaled(file, options)];
  const { count, read } = framesOf(file);
  const [first, end] = frame === undefined ? [0, count] : [frame, frame + 1];
  if (end > count) {
    const choice = count > 1 ? `0 to ${count - 1}` : "0";
    fail(
      "read",
      `${option("frame")} is ${frame}, but the input has ${plural(count, "frame")}; give ${choice}`,
    );
  }
  const { width, height } = fit ?? cover ?? file;
  checkFitsMemory({ width, height: height * (end - first) });
  const images: Image[] = [];
  for await (const next of read(first, end)) {
    if (frames && !fit && !cover && formatSize(next) !== formatSize(file)) {
      fail(
        "read",
        `frame ${images.length} is ${formatSize(next)}, and the first ${formatSize(file)}; give them one size with ${option("fit", "WxH")}`,
      );
    }
    images.push(await scaled(next, options));
  }
  return images;
}

/** Checks the options at once, and returns what reads a file by them. */
export function pictureReading(options: PictureOptions): (bytes: Uint8Array) => Promise<Image> {
  checkBox(options);
  const { fit, frame, frames, upright = true } = options;
  if (frame !== undefined) checkInteger(option("frame"), frame, 0, Number.MAX_SAFE_INTEGER);
  if (frame !== undefined && frames)
    fail("usage", `give ${option("frame")} or ${option("frames")}, not both`);
  const given = options.background === undefined ? undefined : toRgba(options.background);
  const reading = { ...selectionOf(options), readFile: options.readFile };
  return async (bytes) => {
    const file = await openFile(bytes, upright, warnerOf(options), undefined, reading);
    const pictures = await scaledFrames(file, options);
    // Transparent padding would cost an opaque picture a palette entry.
    const background = given ?? (fit && pictures.every(isOpaque) ? BLACK : undefined);
    const image = stacked(fit ? pictures.map((picture) => padTo(picture, fit)) : pictures);
    if (!background) return image;
    layOver(image, () => background);
    // Its colours are no longer those of any indices that it had.
    return { width: image.width, height: image.height, data: image.data };
  };
}

/** The picture in a file of any kind that 2ff reads: scaled, padded and laid over its background. */
export async function readPicture(bytes: Uint8Array, options: PictureOptions = {}): Promise<Image> {
  return pictureReading(readOptions(PICTURE_OPTIONS, options))(
    checkBytes("the picture's file", bytes),
  );
}

/** Every frame in a file of any kind that 2ff reads, with its duration, and the file's tags. */
export async function readAnimation(
  bytes: Uint8Array,
  options: AnimationOptions = {},
): Promise<Animation> {
  const checked = readOptions(READING_OPTIONS, options);
  const file = checkBytes("the picture's file", bytes);
  const reading = { ...selectionOf(checked), readFile: checked.readFile };
  return openAnimation(file, warnerOf(checked), undefined, reading);
}
