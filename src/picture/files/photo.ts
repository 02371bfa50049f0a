import type { ResizeOptions, Sharp } from "sharp";
import { option } from "../../io/wording.js";
import { checkFitsMemory, type Image } from "../image.js";
import { FULL } from "../rgba.js";
import { formatSize, type Size } from "../size.js";
import type { Kind, Reporter } from "./kinds.js";
import { sharp, toImage, withSharp } from "./sharp.js";

/** A picture whose size is known, and whose pixels may not have been decoded yet. */
export interface PictureFile extends Size {
  /** Whether its pixels come in another order than the file has them. */
  readonly isTurned?: boolean;
  pixels(): Promise<Image>;
  /** Scales smoothly to `size`: by stretching to `fill` it, or by cropping to `cover` it. */
  resized(size: Size, fit: "fill" | "cover"): Promise<Image>;
}

async function resize(pipeline: Sharp, options: ResizeOptions, deep: boolean): Promise<Image> {
  const image = await toImage(pipeline.resize(options), deep);
  const { data } = image;
  // At 16 bits the filter's rounding shows, and would leave opaque pixels slightly transparent.
  for (let at = 3; deep && at < data.length; at += 4) if (data[at] >= 0xff00) data[at] = FULL;
  return image;
}

/** A picture that is in memory already. */
export function openImage(image: Image, deep: boolean): PictureFile {
  const { width, height, data } = image;
  return {
    width,
    height,
    pixels: async () => image,
    resized: (size, fit) =>
      withSharp(`cannot scale ${formatSize(image)} pixels`, `try ${option("pixelated")}`, () => {
        const raw = sharp(deep ? data : new Uint8Array(data), {
          raw: { width, height, channels: 4 },
        });
        return resize(deep ? raw.pipelineColourspace("rgb16") : raw, { ...size, fit }, deep);
      }),
  };
}

/** The first picture in a file that sharp reads, in sRGB. `upright` heeds its orientation tag. */
export async function openPhoto(
  bytes: Uint8Array,
  kind: Kind,
  upright: boolean,
  { name, warn }: Reporter,
): Promise<PictureFile> {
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

  const {
    autoOrient,
    orientation = 1,
    width,
    height,
    depth,
    hasProfile,
  } = await attempt(() => file.metadata());
  const size = upright ? autoOrient : { width, height };
  checkFitsMemory(size);
  const deep = depth === "ushort";
  // Left to itself, sharp takes 16-bit pictures to Display P3.
  if (deep && hasProfile && !ignoreIcc) file.withIccProfile("srgb");
  return {
    ...size,
    isTurned: upright && orientation > 1,
    pixels: () => decode(() => toImage(file, deep)),
    resized: (box, fit) => decode(() => resize(file, { ...box, fit }, deep)),
  };
}
