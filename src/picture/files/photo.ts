import type { Metadata, Sharp, SharpOptions } from "sharp";
import { viewOf } from "../../io/bytes.js";
import { FarbkitError } from "../../io/error.js";
import { fail } from "../../io/failure.js";
import { option } from "../../io/wording.js";
import { isOpaque, padTo } from "../backdrop.js";
import { checkFitsMemory, type Image } from "../image.js";
import { formatSize, type Size } from "../size.js";
import { scaleSmoothly } from "../smooth-scale.js";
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

/** The colour spaces and sample types that sharp brings to sRGB rightly. It gives others wrong, in silence. */
const READABLE = /^((srgb|b-w|cmyk|lab) uchar|(rgb16|grey16|cmyk) ushort|labs short|scrgb float)$/;

function checkSamples(
  { space, depth, hasAlpha, hasProfile }: Metadata,
  { name, warn }: Reporter,
): void {
  const isLabWithAlpha = space === "labs" && hasAlpha;
  if (isLabWithAlpha || !READABLE.test(`${space} ${depth}`)) {
    const samples = isLabWithAlpha ? "Lab with alpha" : `${space} in samples of the type ${depth}`;
    fail("read", `${name} has ${samples}, which cannot be read; export it as RGB of 8 or 16 bits`);
  }
  if (depth === "float" && !hasProfile) {
    warn(`${name} has floating-point samples and no profile, so they are taken for linear light`);
  }
}

/** sharp's decoder distrusts some sizes, 640x480 among them, and then goes by the first frame. */
function gifScreen(bytes: Uint8Array, frame: Size): Size {
  const [width, height] = [6, 8].map((at) => viewOf(bytes).getUint16(at, true));
  return { width: Math.max(width, frame.width), height: Math.max(height, frame.height) };
}

/** The first picture in a file that sharp reads, in sRGB. `upright` heeds its orientation tag. */
export async function openPhoto(
  bytes: Uint8Array,
  kind: Kind,
  upright: boolean,
  report: Reporter,
): Promise<PictureFile> {
  // Art comes as PNG, and its colours must still match their palette, so there no profile applies.
  const ignoreIcc = kind === "PNG";
  const damaged = `${report.name} is a damaged or truncated ${kind}`;
  const attempt = <T>(
    failOn: SharpOptions["failOn"],
    work: (file: Sharp) => Promise<T>,
  ): Promise<T> =>
    withSharp(damaged, "export it again", () =>
      work(sharp(bytes, { autoOrient: upright, ignoreIcc, failOn })),
    );

  const metadata = await attempt(kind === "JPEG" ? "error" : "warning", (file) => file.metadata());
  const {
    autoOrient,
    orientation = 1,
    width,
    height,
    depth,
    hasProfile,
    hasAlpha,
    space,
  } = metadata;
  const size = upright ? autoOrient : { width, height };
  const whole = kind === "GIF" ? gifScreen(bytes, size) : size;
  checkFitsMemory(whole);
  checkSamples(metadata, report);
  const deep = depth === "ushort";

  const decode = async (change: (file: Sharp) => Sharp): Promise<Image> => {
    const work = (file: Sharp): Promise<Image> =>
      // Left to itself, sharp takes 16-bit pictures to Display P3.
      toImage(change(deep && hasProfile && !ignoreIcc ? file.withIccProfile("srgb") : file), deep);
    try {
      return await attempt("warning", work);
    } catch (error) {
      // Cameras write JPEG with harmless flaws, which the decoder cannot tell from harmful ones. It
      // reports a flaw for certain only by failing, so that is tried first.
      if (kind !== "JPEG" || !(error instanceof FarbkitError) || error.kind !== "read") throw error;
      const image = await attempt("error", work);
      const flaw = /VipsJpeg: (.+)/.exec(String(error.cause))?.[1] ?? "unknown";
      report.warn(`the JPEG has a flaw (${flaw}); look at the result`);
      return image;
    }
  };
  const isPartial = formatSize(whole) !== formatSize(size);
  const pixels = async (): Promise<Image> => {
    const image = await decode((file) => file);
    return isPartial ? padTo(image, whole, { x: 0, y: 0 }) : image;
  };
  // Only a plain picture can be scaled as it is read, without being held at 16 bits a channel.
  const streams = !isPartial && !hasAlpha && depth === "uchar" && space !== "lab";
  return {
    ...whole,
    isTurned: upright && orientation > 1,
    pixels,
    resized: async (box, fit) =>
      streams
        ? decode((file) => file.resize({ ...box, fit }))
        : openImage(await pixels()).resized(box, fit),
  };
}
