import { checkOptions } from "../io/arguments.js";
import { findMachine } from "../machines/find.js";
import type { Colour } from "../palette/colour.js";
import { toColours } from "../palette/colour.js";
import type { NamedWords } from "../palette/files/read.js";
import { readPaletteFile } from "../palette/files/read.js";
import type { PaletteWriter } from "../palette/files/write.js";
import { PALETTE_WRITERS } from "../palette/files/write.js";
import { pictureColours } from "../palette/picture-colours.js";
import type { Image } from "../picture/image.js";
import { checkImage, stripOf } from "../picture/image.js";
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

/** The colours of a palette file or a picture. */
export async function readPalette(
  bytes: Uint8Array,
  options: PaletteOptions = {},
): Promise<Rgba[]> {
  const { machine, name = "the palette" } = options;
  return readPaletteFile(bytes, name, machine === undefined ? undefined : wordsOf(machine));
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
export function writePalette(
  colours: readonly Colour[],
  options: { readonly as?: string } = {},
): Buffer {
  const { as = "hex" } = checkOptions(options);
  return Buffer.from(paletteWriter(as).write(toColours("colours", colours)));
}

/** A picture's colours in order of first appearance or, with `all`, every pixel. */
export function coloursOf(image: Image, { all = false }: { readonly all?: boolean } = {}): Rgba[] {
  return pictureColours([checkImage(image).data], "the picture", all);
}

/** Colours as a picture one pixel high. */
export function drawPalette(colours: readonly Colour[]): Image {
  return stripOf(toColours("colours", colours));
}
