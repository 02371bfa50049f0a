import { checkOptions } from "../io/arguments.js";
import { fail } from "../io/failure.js";
import { option } from "../io/wording.js";
import { findMachine } from "../machines/find.js";
import type { NamedWords } from "../palette/files/read.js";
import { readPaletteFile } from "../palette/files/read.js";
import type { PaletteWriter } from "../palette/files/write.js";
import { PALETTE_WRITERS } from "../palette/files/write.js";
import type { Palette } from "../palette/picture-colours.js";
import { paletteEntries, pictureColours } from "../palette/picture-colours.js";
import type { Image } from "../picture/image.js";
import { stripOf } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import type { Rgba } from "../picture/rgba.js";

export interface PaletteOptions {
  /** Read the bytes as this machine's palette words, instead of telling their kind by content. */
  readonly machine?: string;
  /** What errors call the file. */
  readonly name?: string;
}

export function wordsOf(machine: string): NamedWords {
  return { ...findMachine(machine, "words").words(), machine };
}

/** As `readPalette`, but colours that a picture has in no order of its own stay a picture. */
export function openPalette(bytes: Uint8Array, options: PaletteOptions): Palette {
  const { machine, name = "the palette" } = options;
  return readPaletteFile(bytes, name, machine === undefined ? undefined : wordsOf(machine));
}

/** The colours of a palette file or a picture. */
export async function readPalette(
  bytes: Uint8Array,
  options: PaletteOptions = {},
): Promise<Rgba[]> {
  return paletteEntries(openPalette(bytes, options));
}

/** As `coloursOf`, for a picture of any size. */
export function coloursIn(picture: PixelReader, all = false): Rgba[] {
  if (picture.indexed && !all) return [...picture.indexed.palette];
  return pictureColours(picture.runs(), "the picture", all);
}

/** `kind` is a kind of file or a machine, in either letter case. */
export function paletteWriter(kind: string): PaletteWriter {
  return (
    PALETTE_WRITERS.get(kind.toLowerCase()) ?? {
      content: "binary",
      write: findMachine(kind, "words", [...PALETTE_WRITERS.keys()]).words().write,
    }
  );
}

/** The bytes of a palette file. `as` is hex, gpl, jasc, act or a machine. */
export function writePalette(colours: Palette, options: { readonly as?: string } = {}): Buffer {
  const { as = "hex" } = checkOptions(options);
  // Other calls have such an option, and to ignore it would give text in the place of words.
  if ("machine" in options)
    fail("usage", `writePalette has no ${option("machine")}; name the machine in ${option("as")}`);
  return Buffer.from(paletteWriter(as).write(paletteEntries(colours, "colours")));
}

/** An indexed picture's palette, or another's colours in order of first appearance; or `all` its pixels. */
export function coloursOf(image: Image, { all = false }: { readonly all?: boolean } = {}): Rgba[] {
  return coloursIn(indexedReaderOf(image), all);
}

/** Colours as a picture one pixel high. */
export function drawPalette(colours: Palette): Image {
  return stripOf(paletteEntries(colours, "colours"));
}
