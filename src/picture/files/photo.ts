// The kinds that sharp decodes. It reads more, but which ones depends on how it was built.

import type { Metadata, Sharp, SharpOptions } from "sharp";
import { hasSignature } from "../../io/bytes.js";
import { FarbkitError, fail } from "../../io/error.js";
import { checkFitsMemory, type Image } from "../image.js";
import {
  type Frames,
  framesOf,
  type Kind,
  type PictureFile,
  type Reporter,
  withFrameWarning,
} from "./kind.js";
import { openImage, sharp, toImage, withSharp } from "./sharp.js";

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

/** Some frames of a file, one below the other. */
type Pages = Pick<SharpOptions, "page" | "pages">;

/** How to open a file with sharp. */
interface Opening {
  readonly bytes: Uint8Array;
  /** Whether to apply its orientation tag. */
  readonly upright: boolean;
  readonly report: Reporter;
}

/** A PNG is usually pixel art, whose colours must still match its palette, so no profile applies. */
function ignoresProfile({ kind }: Reporter): boolean {
  return kind === "PNG";
}

function attempt<T>(
  { bytes, upright, report }: Opening,
  options: Pages & Pick<SharpOptions, "failOn">,
  work: (file: Sharp) => Promise<T>,
): Promise<T> {
  return withSharp(
    `${report.name} is a damaged or truncated ${report.kind}`,
    "export it again",
    () =>
      work(sharp(bytes, { autoOrient: upright, ignoreIcc: ignoresProfile(report), ...options })),
  );
}

async function decode(
  opening: Opening,
  pages: Pages,
  { depth, hasProfile }: Metadata,
  change: (file: Sharp) => Sharp = (file) => file,
): Promise<Image> {
  const { report } = opening;
  const deep = depth === "ushort";
  // Left to itself, sharp takes 16-bit pictures to Display P3.
  const toSrgb = deep && hasProfile && !ignoresProfile(report);
  const work = (file: Sharp): Promise<Image> =>
    toImage(change(toSrgb ? file.withIccProfile("srgb") : file), deep);
  try {
    return await attempt(opening, { ...pages, failOn: "warning" }, work);
  } catch (error) {
    // Cameras write JPEG with harmless flaws, which the decoder cannot tell from harmful ones. It
    // reports a flaw for certain only by failing, so that is tried first.
    if (report.kind !== "JPEG" || !(error instanceof FarbkitError) || error.kind !== "read")
      throw error;
    const image = await attempt(opening, { ...pages, failOn: "error" }, work);
    const flaw = /VipsJpeg: (.+)/.exec(String(error.cause))?.[1] ?? "unknown";
    report.warn(`the JPEG has a flaw (${flaw}); look at the result`);
    return image;
  }
}

/** The pixels of an animation that are decoded at once. */
const BATCH_PIXELS = 2 ** 24;

/** A frame is drawn over those before it, so to ask for each alone would draw them all each time. */
async function* animation(
  opening: Opening,
  metadata: Metadata,
  first: number,
  end: number,
): AsyncGenerator<PictureFile> {
  const { width, height } = metadata.autoOrient;
  // sharp cannot turn several frames at once.
  const isTurned = (metadata.orientation ?? 1) > 1;
  const batch = isTurned ? 1 : Math.ceil(BATCH_PIXELS / (width * height));
  for (let page = first; page < end; page += batch) {
    const pages = Math.min(batch, end - page);
    const strip = await decode(opening, { page, pages }, metadata);
    const length = strip.data.length / pages;
    for (let i = 0; i < pages; i++) {
      const data = strip.data.subarray(i * length, (i + 1) * length);
      const image = { width: strip.width, height: strip.height / pages, data };
      yield { ...openImage(image), duration: metadata.delay?.[page + i] };
    }
  }
}

/** The pages of a TIFF can differ in size and in their samples. */
async function* eachPage(
  opening: Opening,
  first: number,
  end: number,
): AsyncGenerator<PictureFile> {
  for (let page = first; page < end; page++) yield openPage(opening, page);
}

/** The picture on a `page`, whose frames are that one and all after it. */
async function openPage(opening: Opening, page: number): Promise<PictureFile> {
  const { upright, report } = opening;
  const { kind } = report;
  const failOn = kind === "JPEG" ? "error" : "warning";
  const metadata = await attempt(opening, { page, failOn }, (file) => file.metadata());
  const { orientation = 1, pages = 1, depth, hasAlpha, space } = metadata;
  const { width, height } = upright ? metadata.autoOrient : metadata;
  const size = { width, height };
  checkFitsMemory(size);
  checkSamples(metadata, report);

  const pixels = (): Promise<Image> => decode(opening, { page }, metadata);
  // Only a plain picture can be scaled as it is read, without being held at 16 bits a channel.
  const streams = !hasAlpha && depth === "uchar" && space !== "lab";
  const read: Frames["read"] = (first, end) =>
    kind === "TIFF" || pages === 1
      ? eachPage(opening, first, end)
      : animation(opening, metadata, page + first, page + end);
  return {
    ...size,
    isTurned: upright && orientation > 1,
    frames: () => ({ count: pages - page, read }),
    pixels,
    resized: async (box, fit) =>
      streams
        ? decode(opening, { page }, metadata, (file) => file.resize({ ...box, fit }))
        : openImage(await pixels()).resized(box, fit),
  };
}

/** The first picture in a file that sharp reads, in sRGB. `upright` applies its orientation tag. */
export async function openPhoto(
  bytes: Uint8Array,
  report: Reporter,
  upright: boolean,
): Promise<PictureFile> {
  const file = await openPage({ bytes, upright, report }, 0);
  return framesOf(file).count > 1 ? withFrameWarning(file, report) : file;
}

function photoKind(name: string, ...signatures: string[]): Kind {
  const matches: Kind["matches"] = (start) => signatures.some((text) => hasSignature(start, text));
  return { name, matches, open: openPhoto };
}

export const jpeg: Kind = photoKind("JPEG", "\xff\xd8\xff");
export const tiff: Kind = photoKind("TIFF", "II*\0", "MM\0*", "II+\0", "MM\0+");
export const webp: Kind = {
  name: "WebP",
  matches: (start) => hasSignature(start, "RIFF") && hasSignature(start, "WEBP", 8),
  open: openPhoto,
};
