// What the reader of one kind of picture file gives. The table of them is in open.ts.

import { fail } from "../../io/error.js";
import { unflaggedOption } from "../../io/options.js";
import { type Warn, worded } from "../../io/wording.js";
import type { Tag } from "../animation.js";
import type { Image } from "../image.js";
import type { PixelReader } from "../reader.js";
import type { Rgba } from "../rgba.js";
import type { Selection } from "../selection.js";
import type { Size } from "../size.js";

/** Gives the bytes of a file that a picture refers to, by its path from the picture's own folder. */
export type ReadFile = (path: string) => Uint8Array;

export const REFERENCE_OPTIONS = {
  /** Loads the tilesets and pictures of a Tiled map. Without it, no other file is read. */
  readFile: unflaggedOption<ReadFile>(),
};

/** What to take from a file, and how to reach the files that it refers to. */
export interface Reading extends Selection {
  readonly readFile?: ReadFile;
}

/** A kind of picture file. It has `read`, `open` or both, or else `load`. */
export interface Kind {
  readonly name: string;
  /** What a message calls one such file, where "a NAME" would not do. */
  readonly noun?: string;
  /** Whether a file is of this kind, judged by its first `SIGNATURE_BYTES`, or by all that is `known` of it. */
  matches(start: Uint8Array, known: Uint8Array): boolean;
  /** Other files can match by chance. Its name is then also the extension of its files. */
  readonly hasWeakSignature?: boolean;
  /** Whether a good file could be all text and end with a line end. Any other that does is mangled. */
  mayBeText?(bytes: Uint8Array): boolean;
  /** What can be chosen from it. `read` and `open` get nothing else, and refuse a name that it lacks. */
  readonly selects?: readonly (keyof Selection)[];
  /** Decodes a whole file at once or, with a warning, its first frame. */
  read?(bytes: Uint8Array, report: Reporter, selection: Selection): PixelReader;
  /** For a kind that needs sharp, or that has frames. `upright` applies an orientation tag. */
  open?(
    bytes: Uint8Array,
    report: Reporter,
    upright: boolean,
    selection: Selection,
  ): Promise<PictureFile>;
  /** For a kind whose pixels are in other files, which may themselves take a promise to read. */
  load?(bytes: Uint8Array, report: Reporter, reading: Reading): Promise<PixelReader>;
  /** An indexed file's palette, read without its pixels. */
  palette?(bytes: Uint8Array, report: Reporter): readonly Rgba[] | undefined;
}

/** Enough to tell any kind. Only text needs more than 16, since it may start with blank lines. */
export const SIGNATURE_BYTES = 1024;

/** The start of a file that may be text, without the lone zeros of UTF-16. */
export function startAsText(bytes: Uint8Array, length = SIGNATURE_BYTES): string {
  return String.fromCharCode(...bytes.subarray(0, length)).replace(/(?<!\0)\0(?!\0)/g, "");
}

/** A picture whose size is known, and whose pixels may not have been decoded yet. */
export interface PictureFile extends Size {
  /** Whether an orientation tag turns or mirrors it. */
  readonly isTurned?: boolean;
  /** The exact proportions of a vector drawing, which is drawn at any size and never scaled. */
  readonly shape?: Size;
  /** The milliseconds for which a frame is shown, if its file says. */
  readonly duration?: number;
  /** Absent if the file cannot have more than this picture. */
  frames?(): Frames;
  pixels(): Promise<Image>;
  /** Scales smoothly to `size`: by stretching to `fill` it, or by cropping to `cover` it. */
  resized(size: Size, fit: "fill" | "cover"): Promise<Image>;
}

/** The frames of an animation, or the pages of a document, each of them whole. */
export interface Frames {
  readonly count: number;
  readonly tags?: readonly Tag[];
  /** Those from `first` up to `end`, counting from 0. */
  read(first: number, end: number): AsyncIterable<PictureFile> | Iterable<PictureFile>;
}

/** A file's frames. A still picture is one. */
export function framesOf(file: PictureFile): Frames {
  return file.frames?.() ?? { count: 1, read: () => [file] };
}

/** How a reader reports the problems of one file. */
export interface Reporter {
  /** What messages call the file. */
  readonly name: string;
  /** The name of its kind. */
  readonly kind: string;
  readonly warn: Warn;
  /** Ends the reading of a file that breaks its format. */
  damaged(reason: string): never;
}

/** For a reader that gives one picture of several. `subject` is what has them. */
export function warnOfOtherFrames({ name, warn }: Reporter, subject = name): void {
  const wayOut = worded(
    "take them all with readAnimation, or one with `frame` in readPicture",
    "take them all with --frames in an encoder or in 2ff, or one with 2ff --frame N",
  );
  warn(`${subject} has several frames, and only the first is read; ${wayOut}`);
}

/** A file of several frames, which warns if its own pixels are taken in the place of those. */
export function withFrameWarning(file: PictureFile, report: Reporter): PictureFile {
  return {
    ...file,
    pixels() {
      warnOfOtherFrames(report);
      return file.pixels();
    },
    resized(size, fit) {
      warnOfOtherFrames(report);
      return file.resized(size, fit);
    },
  };
}

export const IF_RAW_DUMP = `if it is a raw dump, use ${worded("decodeImage", "bit2ff")}`;

export function reporterFor(
  kind: Pick<Kind, "name" | "noun" | "hasWeakSignature">,
  name: string,
  warn: Warn,
): Reporter {
  const problem = `${name} is a damaged or truncated ${kind.noun ?? kind.name}`;
  const [doubt, otherWay] = kind.hasWeakSignature
    ? [", or only starts like one", ` or, ${IF_RAW_DUMP}`]
    : ["", ""];
  return {
    name,
    kind: kind.name,
    warn,
    damaged: (reason) => fail("read", `${problem}${doubt} (${reason}); export it again${otherWay}`),
  };
}
