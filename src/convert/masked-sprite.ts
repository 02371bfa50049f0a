// Sprites of one bit a pixel as the Arduboy's libraries draw them:
//
//   width | height | the frames, each in whole pages
//
// With a mask, each byte of a page is followed by one in which 1 is opaque. Nothing in the bytes
// says how many frames there are, or whether there is a mask.

import { decoding } from "../codec/decode.js";
import type { Job } from "../codec/options.js";
import { contextFor, type DecodeJob } from "../codec/options.js";
import { checkPlace, upToEnd } from "../codec/window.js";
import { type Conversion, pump, withWholeInput } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { LimitedSink, MemorySink, MemorySource } from "../io/memory.js";
import { type Option, textOption } from "../io/options.js";
import { plural, quote } from "../io/text.js";
import { option } from "../io/wording.js";
import { findFormat, machineOf } from "../machines/find.js";
import type { SpriteHeader } from "../machines/machine.js";
import { checkFitsMemory, type Image } from "../picture/image.js";
import { extended } from "../picture/indexed.js";
import { CLEAR, FULL, OPAQUE } from "../picture/rgba.js";
import { formatSize, type Size } from "../picture/size.js";

type Mask = "yes" | "no" | "only";

export const MASK_OPTIONS: { mask: Option<Mask> } = {
  /** Whether an Arduboy sprite has a mask. In packing, `only` gives the mask alone, with no header. */
  mask: textOption<Mask>("yes|no|only", "whether an Arduboy sprite has a mask"),
};

/** The most that is read to find a sprite in: the size of the FX chip. */
const MAX_INPUT_MIB = 16;

/** The index that a transparent pixel is given, after the format's two. */
const CLEAR_INDEX = 2;

/** Refuses a mask for a format that has none, and what a sprite with a header would ignore. */
export function checkSpriteOptions(job: Job & { mask?: Mask; transparent?: number }): void {
  const { format, mask } = job;
  if (mask !== undefined && !["yes", "no", "only"].includes(mask))
    fail("usage", `${option("mask")} is ${quote(String(mask))}; give yes, no or only`);
  const stray = machineOf(format).spriteHeader
    ? (["block", "columns", "sheetWidth", "transparent"] as const).find(
        (name) => job[name] !== undefined && job[name] !== false,
      )
    : mask && "mask";
  if (stray) fail("usage", `${option(stray)} means nothing to ${format.name}; leave it out`);
}

export function headerOf(size: Size, { sideBytes }: SpriteHeader, name: string): Uint8Array {
  const sides = [size.width, size.height];
  const most = 256 ** sideBytes - 1;
  if (sides.includes(0)) fail("read", `the picture is ${formatSize(size)}; give it a pixel`);
  if (Math.max(...sides) > most)
    fail(
      "read",
      `a frame of ${formatSize(size)} is over the limit of ${most} pixels a side for ${name}; for a sheet, add ${option("cell", "WxH")}`,
    );
  return Uint8Array.from(sides.flatMap((side) => [side >> 8, side & 0xff].slice(-sideBytes)));
}

/** 1 for each opaque pixel and 0 for each other, or undefined if all are opaque. */
export function masksOf({ data }: Image): Uint8Array | undefined {
  const masks = new Uint8Array(data.length / 4).map((_, i) => Number(data[i * 4 + 3] >= OPAQUE));
  return masks.includes(0) ? masks : undefined;
}

/** The mask carries transparency, so it must not cost an index. It takes a colour that is there anyway. */
export function withoutTransparency(image: Image, masks: Uint8Array): Image {
  const model = masks.indexOf(1);
  const colour = model < 0 ? [0, 0, 0, FULL] : image.data.slice(model * 4, model * 4 + 4);
  const data = image.data.map((value, i) => (masks[i >> 2] ? value : colour[i & 3]));
  const { width, height, palette, indices } = image;
  if (!indices || model < 0) return { width, height, data };
  return {
    width,
    height,
    data,
    palette,
    indices: indices.map((own, i) => (masks[i] ? own : indices[model])),
  };
}

export function withMasks(pages: Uint8Array, masks: Uint8Array): Uint8Array {
  return new Uint8Array(pages.length * 2).map((_, i) => (i & 1 ? masks : pages)[i >> 1]);
}

/** As a `DecodeJob`, but the header can tell the width. */
export type SpriteJob = Omit<DecodeJob, "width"> & { width: number | "auto"; mask?: Mask };

function readHeader(bytes: Uint8Array, { sideBytes }: SpriteHeader, job: SpriteJob): Size {
  const wayOut = `check the format and any ${option("offset")}`;
  if (bytes.length <= sideBytes * 2) fail("read", `the input is too short for a sprite; ${wayOut}`);
  const [width, height] = [0, sideBytes].map((at) =>
    bytes.subarray(at, at + sideBytes).reduce((side, byte) => side * 256 + byte, 0),
  );
  const fact = `the header gives frames of ${formatSize({ width, height })}`;
  if (width === 0 || height === 0) fail("read", `${fact}; ${wayOut}`);
  if (job.width !== "auto" && job.width !== width)
    fail("read", `${fact}; give a width of ${width}, or auto`);
  if (job.height !== "auto" && (job.height === 0 || job.height % height !== 0))
    fail("read", `${fact}; give a height that is a multiple of ${height}, or auto`);
  return { width, height };
}

/** Without a height, one masked frame has as many bytes as two plain ones, so the bits must tell. */
function seemsMasked(
  data: Uint8Array,
  frameBytes: number,
  count: number | undefined,
  job: SpriteJob,
): boolean {
  const length = count === undefined ? data.length : count * frameBytes * 2;
  if (length > data.length || length % (frameBytes * 2) !== 0) return false;
  for (let at = 0; at < length; at += 2) if (data[at] & ~data[at + 1]) return false;
  if (count === undefined || length < data.length)
    job.warn?.(
      `the sprite is read with a mask, as its bytes fit one; say so with ${option("mask", "yes")}, or deny it with ${option("mask", "no")}`,
    );
  return true;
}

/** The bit of each pixel of `count` frames. */
function bitsOf(pages: Uint8Array, frame: Size, count: number, { format }: SpriteJob): Uint8Array {
  const bits = new MemorySink();
  const size = { width: frame.width, height: frame.height * count };
  const job = { format, ...size, block: frame, pad: true };
  pump(decoding({ ...job, onIndices: (run) => bits.write(run) }), new MemorySource(pages));
  return bits.bytes();
}

/** The frames from top to bottom, as a byte for each pixel. */
function readSprite(
  file: Uint8Array,
  form: SpriteHeader,
  job: SpriteJob,
): Size & { indices: Uint8Array } {
  const bytes = upToEnd(file, job).subarray(job.offset);
  const frame = readHeader(bytes, form, job);
  const data = bytes.subarray(form.sideBytes * 2);
  const pageBytes = frame.width * Math.ceil(frame.height / 8);
  const wanted = job.height === "auto" ? undefined : job.height / frame.height;
  const isMasked = job.mask ? job.mask === "yes" : seemsMasked(data, pageBytes, wanted, job);
  const step = isMasked ? 2 : 1;
  const count = wanted ?? Math.ceil(data.length / (pageBytes * step));
  const needed = count * pageBytes * step;
  if (data.length < needed && !job.pad)
    fail(
      "read",
      `the input is short: ${plural(count, "frame")} of ${formatSize(frame)} ${isMasked ? "with" : "without"} a mask would have ${plural(needed, "byte")} after the header, found ${data.length}; give the height of fewer frames, or ${option("pad")}`,
    );
  const size = { width: frame.width, height: frame.height * count };
  checkFitsMemory(size);
  const plane = (first: number): Uint8Array =>
    bitsOf(
      new Uint8Array(count * pageBytes).map((_, i) => data[i * step + first] ?? 0),
      frame,
      count,
      job,
    );
  const lit = plane(0);
  // A lit pixel is drawn even outside the mask.
  const indices = isMasked
    ? plane(1).map((solid, i) => (solid | lit[i] ? lit[i] : CLEAR_INDEX))
    : lit;
  return { ...size, indices };
}

/** As `decoding`, for a sprite. It holds the whole input. */
export function spriteDecoding(
  job: SpriteJob,
  form: SpriteHeader,
  announce?: (size: Size) => void,
): Conversion {
  checkPlace(job);
  if (job.mask === "only")
    fail(
      "usage",
      `a mask alone has no header; read it as ssd1306, with ${option("block")} and ${option("pad")}`,
    );
  const palette = extended(contextFor(job).palette, CLEAR_INDEX + 1, CLEAR);
  return withWholeInput(new LimitedSink("the input", MAX_INPUT_MIB), (file) => {
    const { indices, ...size } = readSprite(file, form, job);
    const bytes = { format: findFormat("Z"), depth: 8, palette, onIndices: job.onIndices };
    return [decoding({ ...bytes, ...size }, announce), new MemorySource(indices)];
  });
}
