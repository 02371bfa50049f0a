import type { ResizeOptions, Sharp } from "sharp";
import { hasSignature } from "../../io/bytes.js";
import { FarbkitError } from "../../io/error.js";
import type { Warn } from "../../io/wording.js";
import { option, worded } from "../../io/wording.js";
import { checkFitsMemory, type Image } from "../image.js";
import { readFarbfeld } from "../in-memory.js";
import { FULL } from "../rgba.js";
import { formatSize, type Size } from "../size.js";
import { MAGIC, PNG_MAGIC } from "./farbfeld.js";
import { sharp, toImage, withSharp } from "./sharp.js";

/** The largest picture file that is read. */
export const MAX_FILE_MIB = 1024;

/** How to open a file. */
export interface Opening {
  /** What errors call the file. */
  readonly name: string;
  /** Whether to turn the picture as its orientation tag says. */
  readonly upright: boolean;
  readonly warn: Warn;
}

/** A picture whose size is known, and whose pixels may not have been decoded yet. */
export interface PictureFile extends Size {
  pixels(): Promise<Image>;
  /** Scales smoothly to `size`: by stretching to `fill` it, or by cropping to `cover` it. */
  resized(size: Size, fit: "fill" | "cover"): Promise<Image>;
}

/** sharp reads more kinds, but which ones depends on how it was built. */
function kindOf(bytes: Uint8Array, name: string): string {
  const starts = (...signatures: string[]): boolean =>
    signatures.some((signature) => hasSignature(bytes, signature));
  if (starts(PNG_MAGIC)) return "PNG";
  if (starts("\xff\xd8\xff")) return "JPEG";
  if (starts("GIF87a", "GIF89a")) return "GIF";
  if (starts("RIFF") && hasSignature(bytes, "WEBP", 8)) return "WebP";
  if (starts("II*\0", "MM\0*", "II+\0", "MM\0+")) return "TIFF";
  throw new FarbkitError(
    "read",
    bytes.length === 0
      ? `${name} is empty; give a picture${worded("", " on standard input")}`
      : `${name} is not PNG, JPEG, GIF, WebP, TIFF or farbfeld; convert it to one of those or, if it is a raw dump, use ${worded("decodeImage", "bit2ff")}`,
  );
}

async function resize(pipeline: Sharp, options: ResizeOptions, deep: boolean): Promise<Image> {
  const image = await toImage(pipeline.resize(options), deep);
  const { data } = image;
  // At 16 bits the filter's rounding shows, and would leave opaque pixels slightly transparent.
  for (let at = 3; deep && at < data.length; at += 4) if (data[at] >= 0xff00) data[at] = FULL;
  return image;
}

function openFarbfeld(bytes: Uint8Array): PictureFile {
  const image = readFarbfeld(bytes);
  const { width, height, data } = image;
  return {
    width,
    height,
    pixels: async () => image,
    resized: (size, fit) =>
      withSharp(`cannot scale ${formatSize(image)} pixels`, `try ${option("pixelated")}`, () => {
        const raw = sharp(data, { raw: { width, height, channels: 4 } });
        return resize(raw.pipelineColourspace("rgb16"), { ...size, fit }, true);
      }),
  };
}

/** The first picture in a file of any kind that 2ff reads, in sRGB. */
export async function openPicture(
  bytes: Uint8Array,
  { name, upright, warn }: Opening,
): Promise<PictureFile> {
  if (hasSignature(bytes, MAGIC)) return openFarbfeld(bytes);
  const kind = kindOf(bytes, name);
  // Art comes as PNG, and its colours must still match their palette, so there no profile applies.
  const ignoreIcc = kind === "PNG";
  // Cameras write JPEG with harmless flaws. The decoder cannot tell those from harmful ones.
  const forgiving = kind === "JPEG";
  const file = sharp(bytes, {
    autoOrient: upright,
    ignoreIcc,
    failOn: forgiving ? "error" : "warning",
  });
  let flaw: string | undefined;
  file.on("warning", (message: string) => {
    flaw ??= /^VipsJpeg: (.+)/.exec(message)?.[1];
  });

  const damaged = `${name} is a damaged or truncated ${kind}`;
  const attempt = <T>(work: () => Promise<T>): Promise<T> =>
    withSharp(damaged, "export it again", work);
  const decode = async (work: () => Promise<Image>): Promise<Image> => {
    const image = await attempt(work);
    if (flaw) warn(`the JPEG has a flaw (${flaw}); look at the result`);
    return image;
  };

  const { autoOrient, width, height, depth, hasProfile } = await attempt(() => file.metadata());
  const size = upright ? autoOrient : { width, height };
  checkFitsMemory(size);
  const deep = depth === "ushort";
  // Left to itself, sharp takes 16-bit pictures to Display P3.
  if (deep && hasProfile && !ignoreIcc) file.withIccProfile("srgb");
  return {
    ...size,
    pixels: () => decode(() => toImage(file, deep)),
    resized: (box, fit) => decode(() => resize(file, { ...box, fit }, deep)),
  };
}
