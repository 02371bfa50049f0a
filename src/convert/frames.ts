// Packs the frames of an animation. Colours are decided for all of them at once, as one strip, so
// that a colour has the same index in each.

import { decoding } from "../codec/decode.js";
import { encodingIndices, type PackingPlan, planEncoding } from "../codec/encode.js";
import { PixelFeed } from "../codec/pixel-feed.js";
import { optionalMethod } from "../compress/index.js";
import { concatBytes } from "../io/bytes.js";
import { type Conversion, pump } from "../io/conversion.js";
import { atPlace, fail } from "../io/error.js";
import { collect, MemorySink, MemorySource } from "../io/memory.js";
import { option, worded } from "../io/wording.js";
import { machineOf } from "../machines/find.js";
import type { SpriteHeader } from "../machines/machine.js";
import {
  type Asset,
  animationAsset,
  checkToolchainHasC,
  chosenLanguage,
  compressParts,
  frameTable,
  oneFileWriter,
} from "../output/index.js";
import { type AnimationInput, isAnimation } from "../picture/animation.js";
import { checkFitsMemory, type Image } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { type PictureHead, PixelReader } from "../picture/reader.js";
import { framesIn, stacked } from "../picture/sheet.js";
import type { Size } from "../picture/size.js";
import { headerOf, masksOf, withMasks, withoutTransparency } from "./masked-sprite.js";
import type { EncodeOptions } from "./options.js";
import {
  assetOf,
  checkPackedLength,
  type PackJob,
  packAsset,
  packJobFor,
  packPicture,
} from "./pack.js";

/** A frame's number is a byte in Sprites and in FX::drawBitmap. */
const MAX_DRAWN_FRAMES = 256;

interface PackedStrip {
  readonly picture: PictureHead;
  /** How one frame is packed. */
  readonly plan: PackingPlan;
  /** The indices of all the frames or, if the format stores more than indices, their bytes. */
  readonly values: Uint8Array;
}

/** Whether the job makes frames even of a still picture. */
export function hasFrames({ format, cell }: PackJob): boolean {
  return cell !== undefined || machineOf(format).spriteHeader !== undefined;
}

/** Every way to choose indices ends in a packer, so this packs the strip and reads them back. */
function packStrip(job: PackJob, strip: Image, frame: Size): PackedStrip {
  const picture = indexedReaderOf(strip);
  const inRows = { ...job, block: undefined, columns: false, sheetWidth: undefined, pad: true };
  const plans: PackingPlan[] = [];
  const conversion = packPicture(inRows, picture, (plan) => plans.push(plan));
  const pack = (): Uint8Array => collect((sink) => pump(conversion, picture.source, sink));
  const bytes = strip.height > frame.height ? atPlace("in a column of the frames", pack) : pack();
  const [{ context, packer }] = plans;
  const depth = context.depth || undefined;
  const plan = { ...planEncoding({ ...job, depth }, frame), context };
  checkPackedLength(plan, job.compress !== undefined);
  if (packer.takes === "pixels") return { picture, plan, values: bytes };
  const indices = new MemorySink();
  const { width, height } = strip;
  const reading = { format: job.format, depth, width, height, pad: true };
  pump(decoding({ ...reading, onIndices: (run) => indices.write(run) }), new MemorySource(bytes));
  return { picture, plan, values: indices.bytes() };
}

/** The bytes of the frame `index` of `count`, from the `values` of a `PackedStrip`. */
function packFrame(
  plan: PackingPlan,
  values: Uint8Array,
  index: number,
  count: number,
): Uint8Array {
  const length = values.length / count;
  const own = values.subarray(index * length, (index + 1) * length);
  if (plan.packer.takes === "pixels") return own;
  const nothing = new MemorySource(new Uint8Array());
  return collect((sink) => pump(encodingIndices(plan, own), nothing, sink));
}

function maskedSprite(job: PackJob, given: AnimationInput, form: SpriteHeader): Asset {
  const frames = framesIn(given, job);
  const [{ image: first }] = frames;
  const { length: count } = frames;
  const header = job.mask === "only" ? new Uint8Array() : headerOf(first, form, job.format.name);
  const strip = stacked(frames.map(({ image }) => image));
  // A background fills the transparent pixels, unless a mask is asked for. It then only blends edges.
  const isFilled = job.background !== undefined && (job.mask ?? "no") === "no";
  const masks = isFilled ? undefined : masksOf(strip);
  if (count > MAX_DRAWN_FRAMES)
    job.warn?.(
      `the sprite has ${count} frames, and the Arduboy's libraries reach only the first ${MAX_DRAWN_FRAMES}; convert it in parts`,
    );
  const opaque = masks ? withoutTransparency(strip, masks) : strip;
  const { picture, plan, values } = packStrip(job, opaque, first);
  const [lit, solid] = [
    masks ? values.map((bit, i) => bit & masks[i]) : values,
    masks ?? values.map(() => 1),
  ];
  const mask = job.mask ?? (masks ? "yes" : "no");
  const packed = frames.map((_, i) => {
    const pages = (bits: Uint8Array): Uint8Array => packFrame(plan, bits, i, count);
    if (mask === "yes") return withMasks(pages(lit), pages(solid));
    return pages(mask === "only" ? solid : lit);
  });
  const { width, height } = first;
  const sizes = packed.map(({ length }) => length);
  const hasTable = count > 1 && job.compress === undefined;
  const asset = {
    ...assetOf(job, picture, plan, concatBytes([header, ...packed])),
    constants: { width, height, frame_count: count, has_mask: Number(mask === "yes") },
    ...(hasTable && { frames: frameTable(sizes, frames, header.length) }),
    attribute: form.attribute,
  };
  // The header says how to read the frames, so they are one stream with it.
  return compressParts(asset, optionalMethod(job.compress));
}

export function checkFramesHaveNoToolchain(job: PackJob): void {
  if ((job.for ?? job.bank) !== undefined)
    fail(
      "usage",
      `a toolchain's tile set has no frames; leave out ${option(job.for ? "for" : "bank")}, or use ${worded("spriteAsset", "ff2sprite")}`,
    );
}

/** A picture's frames or cells as one asset. Each is padded, and compressed, by itself. */
export function packFrames(job: PackJob, given: AnimationInput): Asset {
  checkFramesHaveNoToolchain(job);
  const { spriteHeader } = machineOf(job.format);
  if (spriteHeader) return maskedSprite(job, given, spriteHeader);
  const frames = framesIn(given, job);
  const strip = stacked(frames.map(({ image }) => image));
  const { picture, plan, values } = packStrip(job, strip, frames[0].image);
  const method = optionalMethod(job.compress);
  return animationAsset(frames, (_, i) => {
    const asset = assetOf(job, picture, plan, packFrame(plan, values, i, frames.length));
    const constants = { ...asset.constants, ...(!method && { frame_size: plan.length }) };
    return compressParts({ ...asset, constants }, method);
  });
}

/** A picture in memory as an asset, with frames or without. */
export function packImage(job: PackJob, given: AnimationInput): Asset {
  if (isAnimation(given) || hasFrames(job)) return packFrames(job, given);
  const reader = indexedReaderOf(given);
  return pump(packAsset(job, reader), reader.source);
}

function* readImage(picture: PictureHead): Conversion<Image> {
  const feed = new PixelFeed(picture);
  const start = yield* feed.read();
  checkFitsMemory(picture);
  return new PixelReader(new MemorySource(yield* feed.readOn(start)), picture).readImage();
}

/** Checks the options at once, and returns what converts one picture to one file. Raw bytes stream. */
export function fileEncoding(options: EncodeOptions): (picture: PictureHead) => Conversion {
  const job = packJobFor(options);
  checkToolchainHasC(options);
  const write = oneFileWriter(options);
  if (job.compress === undefined && !chosenLanguage(options) && !hasFrames(job))
    return (picture) => packPicture(job, picture);
  return function* (picture) {
    const asset = hasFrames(job)
      ? packFrames(job, yield* readImage(picture))
      : yield* packAsset(job, picture);
    for (const piece of write(asset)) yield { write: piece };
  };
}
