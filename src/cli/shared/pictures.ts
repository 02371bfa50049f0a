// How commands read and write pictures.

import { statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { CHUNK_BYTES, type Sink, type Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { type Files, namesFile } from "../../io/files.js";
import { switchOption, textOption } from "../../io/options.js";
import { printable } from "../../io/text.js";
import { sharedColourCheck } from "../../palette/index-checks.js";
import type { Animation } from "../../picture/animation.js";
import { isIndexedBmp } from "../../picture/files/bmp.js";
import { writeBmp } from "../../picture/files/decoders.js";
import { type ReadFile, type Reading, SIGNATURE_BYTES } from "../../picture/files/kind.js";
import {
  kindOf,
  MAX_FILE_MIB,
  openAnimation,
  openPicture,
  readFile,
} from "../../picture/files/open.js";
import { writePng } from "../../picture/files/png/write.js";
import type { Image, Indexed } from "../../picture/image.js";
import { drawImage, writeFarbfeld, writeImage } from "../../picture/in-memory.js";
import type { PixelReader } from "../../picture/reader.js";
import { SELECTION_OPTIONS, type Selection } from "../../picture/selection.js";
import { PixelWriter } from "../../picture/writer.js";
import type { Content, Context, OutputFlags } from "./context.js";
import { INPUT } from "./tool.js";

/** The flags of a command that reads one picture. */
export const PICTURE_INPUT = { ...SELECTION_OPTIONS, ...INPUT };

/** The flags of every command that writes a picture. */
export const PICTURE_OUTPUT = {
  png: switchOption("write PNG and not farbfeld, as -o NAME.png also does"),
  output: textOption("FILE", "write to FILE, as BMP if its name ends in .bmp", "o"),
};

export interface PictureFlags extends OutputFlags {
  readonly png?: boolean;
}

type OutputKind = "farbfeld" | "PNG" | "BMP";

const EXTENSIONS: Readonly<Record<OutputKind, RegExp>> = {
  farbfeld: /\.ff$/i,
  PNG: /\.png$/i,
  BMP: /\.bmp$/i,
};

/** The kind of file that the flags ask for. */
export function outputKind({ png = false, output = "" }: PictureFlags): OutputKind {
  if (png || EXTENSIONS.PNG.test(output)) return "PNG";
  return EXTENSIONS.BMP.test(output) ? "BMP" : "farbfeld";
}

/** Only farbfeld is written as it is made. The other kinds need the whole picture in memory. */
export function canStream(flags: PictureFlags): boolean {
  return outputKind(flags) === "farbfeld";
}

/** What `Context.write` is told of the file that the flags ask for. */
export function contentOf(flags: PictureFlags): Content {
  return canStream(flags) ? "binary" : "picture";
}

/** The file that the flags ask for. */
export async function pictureFile(
  context: Context,
  flags: PictureFlags,
  image: Image,
): Promise<Uint8Array> {
  const kind = outputKind(flags);
  if (kind === "PNG") return writePng(image, context.warnings);
  return kind === "BMP" ? writeBmp(image) : writeFarbfeld(image);
}

/** The file for a `--sheet`, which is PNG unless its name says BMP. */
export function sheetFile(context: Context, output: string, image: Image): Promise<Uint8Array> {
  return pictureFile(context, { output, png: canStream({ output }) }, image);
}

/**
 * Lets a filter's output replace its input, if the file stays the kind of picture that it is, or
 * becomes the kind that its name says.
 */
export function allowInPlace(context: Context, flags: PictureFlags): void {
  const { output } = flags;
  const { files } = context;
  if (!namesFile(output) || !context.isInput(output)) return;
  const start = new Uint8Array(SIGNATURE_BYTES);
  const old = files.open(output, (file) => kindOf(start.subarray(0, file.read(start))))?.name;
  const kind = outputKind(flags);
  if (old !== undefined && old !== kind && !EXTENSIONS[kind].test(output)) {
    const wayOut = `give it another name${old === "PNG" ? ", or use --png" : ""}`;
    fail("usage", `the output would replace ${output}, which is ${old}, with ${kind}; ${wayOut}`);
  }
  if (kind === "BMP" && isIndexedBmp(start))
    fail("usage", `the output would replace ${output} and lose its indices; give it another name`);
  files.allowRewrite(output);
}

/**
 * Reads the files that the picture in the file `name` refers to. They go through `files`, so a
 * build depends on each. Those of standard input are looked for in the working directory.
 */
export function filesBeside(files: Files, name?: string): ReadFile {
  return (path) => {
    const found = isAbsolute(path) ? path : join(dirname(name ?? "."), path);
    // A map may come from anywhere, and a pipe or a device that it names could be endless.
    const isFile = statSync(files.locate(found), { throwIfNoEntry: false })?.isFile();
    if (isFile) return files.read(found, MAX_FILE_MIB);
    const wayOut = namesFile(name)
      ? "put it there, or mend its path in Tiled"
      : "give the map with -i FILE";
    return fail(
      "read",
      `the map needs ${printable(found)}, which ${isFile === undefined ? "does not exist" : "is no file"}; ${wayOut}`,
    );
  };
}

/** How to read one of a command's inputs. */
export function readingOf({ selection, files }: Context, { fileName }: Source): Reading {
  return { ...selection, readFile: filesBeside(files, fileName) };
}

/** Starts on the picture in one of a command's inputs, as `--layer` and `--tag` choose it. */
export function pictureIn(context: Context, source: Source, name?: string): Promise<PixelReader> {
  return openPicture(source, context.warn, name, readingOf(context, source));
}

/** As `pictureIn`, for every frame. */
export function animationIn(context: Context, source: Source, name?: string): Promise<Animation> {
  return openAnimation(readFile(source, name), context.warn, name, readingOf(context, source));
}

/** Starts on the picture in the input, which may be of any kind. */
export function inputPicture(context: Context): Promise<PixelReader> {
  return pictureIn(context, context.input());
}

/** Gives `use` the picture in the file `name`, which may be of any kind. */
export async function withPicture<T>(
  context: Context,
  name: string,
  use: (picture: PixelReader) => T | Promise<T>,
  selection?: Selection,
): Promise<T> {
  const file = context.files.openForReading(name);
  try {
    const reading = { ...selection, readFile: filesBeside(context.files, name) };
    return await use(await openPicture(file, context.warn, name, reading));
  } finally {
    file.close();
  }
}

/** Warns if farbfeld or BMP is about to lose the difference between two of a picture's indices. */
export function checkIndicesSurvive(
  context: Context,
  { palette, indices }: Partial<Indexed> = {},
): void {
  if (palette && indices)
    sharedColourCheck(
      palette,
      context.warn,
      "use --png, or give the file itself to ff2bit or ff2map",
    )(indices);
}

/** Writes a picture as the kind of file that the flags ask for. */
export async function outputImage(
  context: Context,
  flags: PictureFlags,
  image: Image,
): Promise<void> {
  if (outputKind(flags) !== "PNG") checkIndicesSurvive(context, image);
  if (canStream(flags)) return context.write(flags, "binary", (sink) => writeImage(image, sink));
  const file = await pictureFile(context, flags, image);
  context.write(flags, "picture", (sink) => sink.write(file));
}

/** As `outputImage`, for the picture that `draw` writes as farbfeld. */
export async function outputDrawing(
  context: Context,
  flags: PictureFlags,
  draw: (sink: Sink) => void,
): Promise<void> {
  if (canStream(flags)) context.write(flags, "binary", draw);
  else await outputImage(context, flags, drawImage(draw));
}

/** Writes the input's picture as it is. */
export async function copyPicture(context: Context, flags: PictureFlags): Promise<void> {
  allowInPlace(context, flags);
  const picture = await inputPicture(context);
  if (!canStream(flags)) return outputImage(context, flags, picture.readImage());
  checkIndicesSurvive(context, picture.indexed);
  context.write(flags, "binary", (sink) => {
    const output = new PixelWriter(sink, picture);
    const buffer = new Uint8Array(CHUNK_BYTES);
    while (picture.bytesLeft > 0) output.writeBytes(picture.readBytes(buffer));
  });
}
