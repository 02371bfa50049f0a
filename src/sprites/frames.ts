// Finds a sprite's frames and animations in its pictures.

import { fail, failAt } from "../io/error.js";
import { plural, quote } from "../io/text.js";
import { option } from "../io/wording.js";
import type { SpriteAnimation } from "../output/index.js";
import type { Animation, Tag } from "../picture/animation.js";
import type { Image } from "../picture/image.js";
import { isTransparent } from "../picture/rgba.js";
import { type Sheet, sheetOf } from "../picture/sheet.js";
import { formatSize, type Size } from "../picture/size.js";
import type { SpriteOptions } from "./options.js";
import { MAX_FRAME_SIDE } from "./settings.js";

const MAX_FRAMES = 4096;
const MAX_PIXELS = 2 ** 24;

/** One of a sprite's inputs. It has a name if there are several. */
export interface NamedAnimation extends Animation {
  readonly name?: string;
}

export interface SourceFrame {
  readonly image: Image;
  readonly duration: number;
  /** Where it comes from, if its number alone does not tell the artist. */
  readonly origin?: string;
  /** Its picture has indices and marks no transparency, so by custom index 0 stands for that. */
  readonly isKeyed?: boolean;
}

export interface SourceAnimation extends SpriteAnimation {
  /** It is a row of a sheet, so blank frames at its end are only unused cells. */
  readonly isRow?: true;
  /** The artist gave it its name. */
  readonly isNamed: boolean;
}

export interface SourceFrames extends Size {
  readonly frames: readonly SourceFrame[];
  readonly animations: readonly SourceAnimation[];
}

type Sequence = Pick<SourceFrames, "frames" | "animations">;

/** "frame 3", with its origin if it has one. */
export function nameOfFrame(frames: readonly SourceFrame[], index: number): string {
  const { origin } = frames[index];
  return `frame ${index}${origin ? ` (${origin})` : ""}`;
}

function refuseSize(what: string): never {
  const limit = `the limit of ${MAX_FRAMES} frames and ${MAX_PIXELS} pixels`;
  fail("memory", `${what} are over ${limit} for one sprite; make several sprites of them`);
}

function checkFrameCount(count: number, size: Size): void {
  if (count > MAX_FRAMES || count * size.width * size.height > MAX_PIXELS)
    refuseSize(`${plural(count, "frame")} of ${formatSize(size)}`);
}

/** Refuses pictures that have too much in all, before more of them are read. */
export function checkTotalSize(pictures: readonly Animation[]): void {
  const images = pictures.flatMap(({ frames }) => frames.map(({ image }) => image));
  const pixels = images.reduce((sum, { width, height }) => sum + width * height, 0);
  if (images.length > MAX_FRAMES || pixels > MAX_PIXELS) refuseSize("the pictures");
}

function cutSheet({ columns, rows, cellAt }: Sheet, cell: Size, name?: string): Sequence {
  checkFrameCount(columns * rows, cell);
  const cells = Array.from({ length: columns * rows }, (_, i): SourceFrame => {
    const { image, x, y } = cellAt(i);
    const origin = `the cell at ${x},${y}${name === undefined ? "" : ` of ${quote(name)}`}`;
    return { image, duration: 0, origin };
  });
  const animations = Array.from({ length: rows }, (_, row): SourceAnimation => {
    const own = name === undefined ? `${row}` : rows === 1 ? name : `${name}_${row}`;
    const isNamed = name !== undefined;
    return { name: own, first: row * columns, count: columns, isRow: true, isNamed };
  });
  return { frames: cells, animations };
}

/** The frames of a tag, in the order in which they are played before it starts again. */
function playOrder({ first, count, direction }: Tag): number[] {
  const forward = Array.from({ length: count }, (_, i) => first + i);
  const out = direction.endsWith("reverse") ? forward.reverse() : forward;
  return direction.startsWith("pingpong") ? [...out, ...out.slice(1, -1).reverse()] : out;
}

/** A game plays an animation forwards, so a tag that is played otherwise gets frames of its own. */
function animationsOf({ frames: given, tags, name }: NamedAnimation): Sequence {
  const frames = given.map(({ image, duration = 0 }, i): SourceFrame => {
    const number = given.length > 1 ? `frame ${i} of ` : "";
    return { image, duration, origin: name === undefined ? undefined : number + quote(name) };
  });
  if (tags.length === 0) {
    const all = { name: name ?? "0", first: 0, count: frames.length, isNamed: name !== undefined };
    return { frames, animations: [all] };
  }
  const animations = tags.map((tag): SourceAnimation => {
    const order = playOrder(tag);
    const own = { name: name === undefined ? tag.name : `${name}_${tag.name}`, isNamed: true };
    if (order.every((frame, i) => frame === tag.first + i))
      return { ...own, first: tag.first, count: tag.count };
    const first = frames.length;
    checkFrameCount(first + order.length, frames[0].image);
    for (const frame of order) frames.push(frames[frame]);
    return { ...own, first, count: order.length };
  });
  return { frames, animations };
}

function sequenceOf(picture: NamedAnimation, options: SpriteOptions): Sequence {
  const { cell } = options;
  try {
    const sheet = sheetOf(picture, options);
    return sheet && cell ? cutSheet(sheet, cell, picture.name) : animationsOf(picture);
  } catch (error) {
    if (picture.name === undefined) throw error;
    return failAt(quote(picture.name), error);
  }
}

/** A transparent entry counts even if no pixel has it, since it shows that the others are opaque. */
function lacksTransparentEntry({ image: { indices, palette } }: SourceFrame): boolean {
  return indices !== undefined && palette?.some(isTransparent) === false;
}

/** Gives the frames these durations. Tags may overlap, so one that disagrees gets frames of its own. */
function withTicks(given: Sequence, ticks: NonNullable<SpriteOptions["ticks"]>): Sequence {
  const durationAt = (animation: number, frame: number): number => {
    const list = ticks[Math.min(animation, ticks.length - 1)];
    return Math.round((list[Math.min(frame, list.length - 1)] * 1000) / 60);
  };
  const frames = given.frames.map((one) => ({ ...one, duration: durationAt(Infinity, Infinity) }));
  const timed = new Set<number>();
  const animations = given.animations.map((animation, row) => {
    const own = frames
      .slice(animation.first, animation.first + animation.count)
      .map((frame, i) => ({ ...frame, duration: durationAt(row, i) }));
    const disagrees = own.some(
      ({ duration }, i) =>
        timed.has(animation.first + i) && frames[animation.first + i].duration !== duration,
    );
    const first = disagrees ? frames.length : animation.first;
    checkFrameCount(first + own.length, frames[0].image);
    for (const [i, frame] of own.entries()) {
      frames[first + i] = frame;
      timed.add(first + i);
    }
    return { ...animation, first };
  });
  return { frames, animations };
}

/** The frames of all the pictures, one after the other. */
export function framesOf(
  pictures: readonly NamedAnimation[],
  options: SpriteOptions,
): SourceFrames {
  const frames: SourceFrame[] = [];
  let animations: SourceAnimation[] = [];
  for (const picture of pictures) {
    const own = sequenceOf(picture, options);
    checkFrameCount(frames.length + own.frames.length, own.frames[0].image);
    for (const one of own.animations) animations.push({ ...one, first: frames.length + one.first });
    const isKeyed = options.backdrop === undefined && own.frames.every(lacksTransparentEntry);
    for (const frame of own.frames) frames.push({ ...frame, isKeyed });
  }
  // Pictures of one frame each are the frames of one animation.
  if (
    pictures.length > 1 &&
    frames.length === pictures.length &&
    !pictures.some((one) => one.tags.length)
  )
    animations = [{ name: "0", first: 0, count: frames.length, isNamed: false }];

  const { width, height } = frames[0].image;
  const size = formatSize({ width, height });
  const other = frames.findIndex(({ image }) => formatSize(image) !== size);
  if (other >= 0) {
    const fact = `${nameOfFrame(frames, other)} is ${formatSize(frames[other].image)}, and the first ${size}`;
    fail(
      "read",
      `${fact}; give them one size, or put % in the outputs' names for a sprite of each`,
    );
  }
  if (Math.max(width, height) > MAX_FRAME_SIDE) {
    const limit = `the limit of ${MAX_FRAME_SIDE} pixels a side`;
    fail(
      "memory",
      `a frame of ${size} is over ${limit}; for a sheet, add ${option("cell", "WxH")}`,
    );
  }
  const all = { frames, animations };
  return { width, height, ...(options.ticks ? withTicks(all, options.ticks) : all) };
}
