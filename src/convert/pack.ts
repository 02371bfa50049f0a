// What ff2bit does, for the command, for buffers and for Node streams alike. A pixel gets its index
// in one of three ways: by its brightness, from the picture's own indices, or by its colour.

import {
  type Announce,
  encoding,
  encodingIndices,
  type PackingPlan,
  planEncoding,
} from "../codec/encode.js";
import type { IndexPacker } from "../codec/format.js";
import { contextFor, type EncodeJob } from "../codec/options.js";
import { PixelFeed } from "../codec/pixel-feed.js";
import { LIMIT, LIMIT_MIB, optionalMethod } from "../compress/index.js";
import { type Conversion, writingTo } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { MemorySink } from "../io/memory.js";
import { checkInteger, roundUp } from "../io/numbers.js";
import { option, worded } from "../io/wording.js";
import { machineOf } from "../machines/find.js";
import {
  type Asset,
  checkAssetBytes,
  chosenToolchain,
  compressParts,
  targetOf,
  warnOfLostColours,
  warnOfShadeOrder,
} from "../output/index.js";
import { BlankCheck, flatten } from "../palette/background.js";
import { type Colour, toRgba } from "../palette/colour.js";
import type { Indexed } from "../picture/image.js";
import { extended, usedIndices } from "../picture/indexed.js";
import type { PictureHead } from "../picture/reader.js";
import { grey, type Rgba } from "../picture/rgba.js";
import { checkSheetOptions } from "../picture/sheet.js";
import { formatSize, type Size } from "../picture/size.js";
import { jobFor, type PackOptions } from "./options.js";
import { checkOwnIndices, lowBits, matchedIndices } from "./own-indices.js";
import { readShades } from "./read-shades.js";

/** The options, with the format and the palette looked up. */
export type PackJob = Omit<PackOptions, keyof EncodeJob> & EncodeJob;

function hasColours({ palette = [] }: EncodeJob): boolean {
  return palette.length > 0;
}

/** `invert` and `threshold` ask for a depth of one bit. */
function atOneBit(job: PackJob): PackJob {
  const { format, depth = 1, invert, threshold } = job;
  if (!invert && threshold === undefined) return job;
  if (threshold !== undefined) checkInteger(option("threshold"), threshold, 0, 255);
  if (depth === 1 && format.depths.includes(1)) return { ...job, depth };
  fail(
    "usage",
    `${option(invert ? "invert" : "threshold")} is for one bit a pixel, which ${format.name}${depth === 1 ? "" : ` at depth ${depth}`} is not; leave it out${invert ? ", or use ff-invert first" : ""}`,
  );
}

function checkIndexSource(job: PackJob): void {
  const { background, threshold } = job;
  if (background !== undefined && (job.indices || job.transparent !== undefined)) {
    const other = option(job.indices ? "indices" : "transparent");
    fail("usage", `give ${option("background")} or ${other}, not both`);
  }
  const chosen =
    threshold === undefined
      ? (["shades", "indices"] as const).find((name) => job[name])
      : "threshold";
  if (!chosen) return;
  const { format, nearest, transparent, fallback } = job;
  if (format.depths.length === 0) {
    fail(
      "usage",
      `${format.name} is direct colour, so it has no indices; leave out ${option(chosen)}`,
    );
  }
  if (job.shades && format.colours) {
    fail(
      "usage",
      `${format.name} has colours, not shades; leave out ${option("shades")}, and use ${worded("quantize", `ff-quantize --machine ${format.name}`)} first`,
    );
  }
  const clash = [
    chosen === "threshold" && job.shades && option("shades"),
    chosen !== "indices" && job.indices && option("indices"),
    hasColours(job) && "colours",
    nearest && option("nearest"),
    chosen !== "threshold" && transparent !== undefined && option("transparent"),
    fallback !== undefined && option("fallback"),
  ].find(Boolean);
  if (clash) fail("usage", `give ${option(chosen)} or ${clash}, not both`);
}

/** With no colours given, the picture's own palette is used, and its length picks the depth. */
function withOwnPalette(job: EncodeJob, { palette }: Indexed): EncodeJob {
  const { depths } = job.format;
  const depth =
    job.depth ?? depths.find((bits) => palette.length <= 2 ** bits) ?? depths.at(-1) ?? 0;
  return { ...job, depth, palette: palette.slice(0, 2 ** depth) };
}

/** Hold-And-Modify has a palette, but stores more than indices. */
function needIndices(
  { packer }: PackingPlan,
  { format }: EncodeJob,
  name: "indices" | "shades",
): IndexPacker {
  if (packer.takes === "indices") return packer;
  fail("usage", `${format.name} stores more than indices; leave out ${option(name)}`);
}

function packKnown(plan: PackingPlan, indices: Uint8Array, { invert }: EncodeJob): Conversion {
  return encodingIndices(plan, invert ? indices.map((index) => index ^ 1) : indices);
}

function* byShades(job: EncodeJob, size: Size, feed: PixelFeed, announce?: Announce): Conversion {
  const plan = planEncoding(job, size, announce);
  needIndices(plan, job, "shades");
  const ramp = { count: 2 ** plan.context.depth, whiteFirst: job.format.whiteFirst };
  yield* packKnown(plan, yield* readShades(feed, size, ramp, job), job);
}

/** Reads the pixels, lays them over any background, and packs them by brightness or by colour. */
function* byPixels(job: PackJob, size: Size, announce?: Announce): Conversion {
  const { depths, channels } = job.format;
  const given = job.background === undefined ? undefined : toRgba(job.background);
  // Direct colour with no alpha always has a background, and blends as it packs.
  const blends = depths.length === 0 && !channels?.includes("a");
  const background = given ?? (blends && channels ? grey(0) : undefined);
  const check = background || depths.length > 0 ? new BlankCheck(background) : undefined;
  const feed = new PixelFeed(size, (pixels) => {
    check?.add(pixels);
    if (given && !blends) flatten(pixels, given);
  });
  yield* job.shades ? byShades(job, size, feed, announce) : encoding(job, size, announce, feed);
  if (job.warn) check?.finish(job.warn);
}

function byIndices(
  given: EncodeJob,
  size: Size,
  indexed: Indexed,
  forced: boolean,
  announce?: Announce,
): Conversion {
  const job = hasColours(given) ? given : withOwnPalette(given, indexed);
  const plan = planEncoding(job, size, announce);
  const { packer, context } = plan;
  if (forced) needIndices(plan, job, "indices");
  if (packer.takes === "pixels") return encoding(job, size, announce);
  if (hasColours(given)) return packKnown(plan, matchedIndices(indexed, context), job);
  if (!forced)
    checkOwnIndices(
      indexed,
      packer.layout === "sheet" ? packer.tile : undefined,
      job.format,
      context,
    );
  return packKnown(plan, lowBits(indexed, context), job);
}

/** The picture's indices, unless the job goes by colour or by brightness alone. */
function indicesFor(job: PackJob, { indexed }: PictureHead): Indexed | undefined {
  const { format, shades, indices, background, threshold } = job;
  if (shades || (background ?? threshold) !== undefined) return undefined;
  const isDisplay = machineOf(format).noPalette && !hasColours(job) && !indices;
  return isDisplay || format.depths.length === 0 ? undefined : indexed;
}

/** Packs a picture, with no compression. The input of the conversion is its farbfeld pixels. */
export function packPicture(job: PackJob, picture: PictureHead, announce?: Announce): Conversion {
  if (job.indices && !picture.indexed) {
    fail(
      "read",
      `${option("indices")} needs an indexed picture, and the picture has only colours; give that file itself, or leave it out`,
    );
  }
  const indexed = indicesFor(job, picture);
  return indexed
    ? byIndices(job, picture, indexed, job.indices ?? false, announce)
    : byPixels(job, picture, announce);
}

/** Checks the options at once. `colours` are those of a command line. */
export function packJobFor(options: PackOptions, colours: readonly Colour[] = []): PackJob {
  const job = atOneBit(jobFor(options, colours));
  checkIndexSource(job);
  checkSheetOptions(job);
  // An indexed picture may yet pick any depth, so an index that fits the deepest passes here.
  contextFor({
    ...job,
    depth: job.depth ?? (hasColours(job) ? undefined : job.format.depths.at(-1)),
  });
  optionalMethod(job.compress);
  chosenToolchain(job, "ff2bit", job.format.name);
  return job;
}

export function checkPackedLength({ stored, length }: PackingPlan, isCompressed: boolean): void {
  if (isCompressed && length > LIMIT) {
    fail(
      "memory",
      `${formatSize(stored)} pixels take ${length} bytes, over the limit of ${LIMIT_MIB} MiB for compression; convert the picture in parts`,
    );
  }
  checkAssetBytes(length);
}

/** The palette under which inverted bits show the picture that they were made from. */
function withPairsSwapped(palette: readonly Rgba[]): Rgba[] {
  const whole = extended(palette, roundUp(palette.length, 2), grey(0));
  return whole.map((_, index) => whole[index ^ 1]);
}

/** The asset for the `bytes` that were packed from `picture` by a plan. */
export function assetOf(
  job: PackJob,
  picture: PictureHead,
  { stored, length, packer, context }: PackingPlan,
  bytes: Uint8Array,
): Asset {
  // A sheet may hold several sub-palettes, so its whole palette is kept, as ff2pal writes it.
  const { palette: entries } = (!hasColours(job) && indicesFor(job, picture)) || context;
  const palette = job.invert ? withPairsSwapped(entries) : entries;
  const isSheet = packer.takes === "indices" && packer.layout === "sheet";
  const constants = {
    ...stored,
    ...(isSheet && { tile_count: Math.floor((length * 8) / packer.tileBits) }),
    ...(palette.length > 0 && { colour_count: palette.length }),
  };
  const data = {
    name: "data",
    bytes,
    bigEndian: job.format.bigEndian,
    hasThreeBytePixels: packer.takes === "pixels" && packer.pixelBytes === 3,
  };
  const asset = { encoder: "ff2bit", constants, parts: [data] };
  return palette.length > 0 ? { ...asset, palette } : asset;
}

/** As `packPicture`, but it writes nothing, and returns the bytes as an asset. */
export function* packAsset(job: PackJob, picture: PictureHead): Conversion<Asset> {
  const method = optionalMethod(job.compress);
  const target = targetOf(job, "ff2bit", job.format.name);
  const packed = new MemorySink();
  const plans: PackingPlan[] = [];
  yield* writingTo(
    packed,
    packPicture(job, picture, (plan) => {
      checkPackedLength(plan, method !== undefined);
      plans.push(plan);
    }),
  );
  const own = target.target && !hasColours(job) && indicesFor(job, picture);
  if (own && job.warn) {
    const used = usedIndices(own.indices);
    const inUse = used.map((index) => own.palette[index]);
    warnOfLostColours(target.target, "ff2bit", own.palette, inUse, job.warn);
    if (!job.indices) warnOfShadeOrder(target.target, own.palette, used, job.warn);
  }
  return compressParts({ ...assetOf(job, picture, plans[0], packed.bytes()), ...target }, method);
}
