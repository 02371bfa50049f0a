// How commands read and write pictures.

import { statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { CHUNK_BYTES, type Sink, type Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { type Files, namesFile } from "../../io/files.js";
import { switchOption } from "../../io/options.js";
import { printable } from "../../io/text.js";
import { sharedColourCheck } from "../../palette/index-checks.js";
import type { Animation } from "../../picture/animation.js";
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
import { drawImage, writeImage } from "../../picture/in-memory.js";
import type { PixelReader } from "../../picture/reader.js";
import { SELECTION_OPTIONS, type Selection } from "../../picture/selection.js";
import { PixelWriter } from "../../picture/writer.js";
import type { Context, OutputFlags } from "./context.js";
import { INPUT, OUTPUT } from "./tool.js";

/** The flags of a command that reads one picture. */
export const PICTURE_INPUT = { ...SELECTION_OPTIONS, ...INPUT };

/** The flags of every command that writes a picture. */
export const PICTURE_OUTPUT = {
  png: switchOption("write PNG and not farbfeld, as -o NAME.png also does"),
  ...OUTPUT,
};

export interface PictureFlags extends OutputFlags {
  readonly png?: boolean;
}

export function wantsPng({ png = false, output = "" }: PictureFlags): boolean {
  return png || /\.png$/i.test(output);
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
  const [kind, extension] = wantsPng(flags) ? ["PNG", /\.png$/i] : ["farbfeld", /\.ff$/i];
  if (old !== undefined && old !== kind && !extension.test(output)) {
    const wayOut = `give it another name${old === "PNG" ? ", or use --png" : ""}`;
    fail("usage", `the output would replace ${output}, which is ${old}, with ${kind}; ${wayOut}`);
  }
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

/** Warns if farbfeld is about to lose the difference between two of a picture's indices. */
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

/** Writes a picture as PNG or as farbfeld, whichever the flags ask for. */
export async function outputImage(
  context: Context,
  flags: PictureFlags,
  image: Image,
): Promise<void> {
  if (wantsPng(flags)) {
    const png = await writePng(image, context.warnings);
    context.write(flags, "PNG", (sink) => sink.write(png));
  } else {
    checkIndicesSurvive(context, image);
    context.write(flags, "binary", (sink) => writeImage(image, sink));
  }
}

/** As `outputImage`, for the picture that `draw` writes as farbfeld. Only PNG needs it in memory. */
export async function outputDrawing(
  context: Context,
  flags: PictureFlags,
  draw: (sink: Sink) => void,
): Promise<void> {
  if (wantsPng(flags)) await outputImage(context, flags, drawImage(draw));
  else context.write(flags, "binary", draw);
}

/** Writes the input's picture as it is. */
export async function copyPicture(context: Context, flags: PictureFlags): Promise<void> {
  allowInPlace(context, flags);
  const picture = await inputPicture(context);
  if (wantsPng(flags)) return outputImage(context, flags, picture.readImage());
  checkIndicesSurvive(context, picture.indexed);
  context.write(flags, "binary", (sink) => {
    const output = new PixelWriter(sink, picture);
    const buffer = new Uint8Array(CHUNK_BYTES);
    while (picture.bytesLeft > 0) output.writeBytes(picture.readBytes(buffer));
  });
}
