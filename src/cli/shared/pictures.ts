import { Option } from "commander";
import { CHUNK_BYTES } from "../../io/bytes.js";
import { aboutFile } from "../../io/error.js";
import { warnerOf } from "../../io/wording.js";
import { sharedColourCheck } from "../../palette/shared-colours.js";
import { openPicture } from "../../picture/files/open.js";
import { writePng } from "../../picture/files/png/write.js";
import type { Image } from "../../picture/image.js";
import { indexedReaderOf, writeImage } from "../../picture/in-memory.js";
import type { PixelReader } from "../../picture/reader.js";
import { PixelWriter } from "../../picture/writer.js";
import type { Context, OutputOptions } from "./context.js";

export interface PngFlags extends OutputOptions {
  readonly png?: boolean;
}

export function pngOption(): Option {
  return new Option("--png", "write PNG, which keeps the indices, and not farbfeld");
}

/** Whether to write PNG. A file's name does not decide that, so one that suggests it gets a warning. */
export function wantsPng(context: Context, { png = false, output = "" }: PngFlags): boolean {
  if (!png && /\.png$/i.test(output))
    warnerOf(context.warnings)(`${output} gets farbfeld; add --png for PNG`);
  return png;
}

/** Starts on the picture in the input, which may be of any kind. */
export function inputPicture(context: Context): Promise<PixelReader> {
  return openPicture(context.input(), warnerOf(context.warnings));
}

/** A second picture, of any kind, from the file `name`. */
export async function loadPicture(context: Context, name: string): Promise<Image> {
  const file = context.files.openForReading(name);
  try {
    return (await openPicture(file, warnerOf(context.warnings))).readImage();
  } catch (error) {
    throw aboutFile(name, error);
  } finally {
    file.close();
  }
}

export async function outputPng(
  context: Context,
  flags: OutputOptions,
  image: Image,
): Promise<void> {
  const png = await writePng(image, context.warnings);
  context.write(flags, "binary", (sink) => sink.write(png));
}

/** Writes a picture as PNG or as farbfeld, whichever the flags ask for. */
export async function outputImage(context: Context, flags: PngFlags, image: Image): Promise<void> {
  if (wantsPng(context, flags)) return outputPng(context, flags, image);
  checkIndicesSurvive(context, indexedReaderOf(image), "use --png to keep them");
  context.write(flags, "binary", (sink) => writeImage(image, sink));
}

/** Warns if farbfeld is about to lose the difference between two of a picture's indices. */
export function checkIndicesSurvive(
  context: Context,
  { indexed }: PixelReader,
  wayOut: string,
): void {
  if (indexed)
    sharedColourCheck(indexed.palette, warnerOf(context.warnings), wayOut)(indexed.indices);
}

export function outputFarbfeld(context: Context, flags: OutputOptions, picture: PixelReader): void {
  checkIndicesSurvive(context, picture, "give the file itself to ff2bit or ff2map to keep them");
  context.write(flags, "binary", (sink) => {
    const output = new PixelWriter(sink, picture);
    const buffer = new Uint8Array(CHUNK_BYTES);
    while (picture.bytesLeft > 0) output.writeBytes(picture.readBytes(buffer));
  });
}
