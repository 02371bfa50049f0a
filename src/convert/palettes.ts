import { fail } from "../io/error.js";
import { checkOptions } from "../io/options.js";
import { option, type WarningOptions, warnerOf } from "../io/wording.js";
import { findMachine } from "../machines/find.js";
import { warnOfFarColours } from "../palette/chart.js";
import { type NamedWords, readPaletteFile } from "../palette/files/read.js";
import { PALETTE_WRITERS, type PaletteWriter } from "../palette/files/write.js";
import { type Palette, paletteEntries, pictureColours } from "../palette/picture-colours.js";
import { type Image, stripOf } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import type { Rgba } from "../picture/rgba.js";

export interface ChartOptions {
  /** An emulator's 64 colours, to stand for the NES's codes in the place of ours. */
  readonly chart?: Palette;
}

export interface PaletteOptions extends ChartOptions {
  /** Read the bytes as this machine's palette words, instead of telling their kind by content. */
  readonly machine?: string;
  /** What errors call the file. */
  readonly name?: string;
}

export function refuseChart(): never {
  fail("usage", `${option("chart")} is for NES codes, and none are read or written; leave it out`);
}

export function wordsOf(machine: string, chart?: Palette): NamedWords {
  const words = findMachine(machine, "words").words(chart && paletteEntries(chart, "chart"));
  if (chart && !words.hasOtherCharts) refuseChart();
  return { ...words, machine };
}

/** As `readPalette`, but colours that a picture has in no order of its own stay a picture. */
export function openPalette(bytes: Uint8Array, options: PaletteOptions): Palette {
  const { machine, name = "the palette", chart } = options;
  if (machine !== undefined) return readPaletteFile(bytes, name, wordsOf(machine, chart));
  return chart ? refuseChart() : readPaletteFile(bytes, name);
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

interface WriteOptions extends ChartOptions, WarningOptions {
  /** A kind of file or a machine, in either letter case. */
  readonly as?: string;
}

export function paletteWriter(options: WriteOptions): PaletteWriter {
  const { as = "hex", chart } = options;
  const writer = PALETTE_WRITERS.get(as.toLowerCase());
  if (writer) return chart ? refuseChart() : writer;
  const words = wordsOf(findMachine(as, "words", [...PALETTE_WRITERS.keys()]).name, chart);
  return {
    content: "binary",
    write(colours) {
      const bytes = words.write(colours);
      const shown = words.read(bytes);
      const pairs = colours.map((colour, i) => [colour, shown[i]] as const);
      warnOfFarColours(words, pairs, warnerOf(options));
      return bytes;
    },
  };
}

/** The bytes of a palette file. `as` is hex, gpl, jasc, act or a machine. */
export function writePalette(colours: Palette, options: WriteOptions = {}): Buffer {
  checkOptions(options);
  // Other calls have such an option, and to ignore it would give text in the place of words.
  if ("machine" in options)
    fail("usage", `writePalette has no ${option("machine")}; name the machine in ${option("as")}`);
  return Buffer.from(paletteWriter(options).write(paletteEntries(colours, "colours")));
}

/** An indexed picture's palette, or another's colours in order of first appearance; or `all` its pixels. */
export function coloursOf(image: Image, { all = false }: { readonly all?: boolean } = {}): Rgba[] {
  return coloursIn(indexedReaderOf(image), all);
}

/** Colours as a picture one pixel high. */
export function drawPalette(colours: Palette): Image {
  return stripOf(paletteEntries(colours, "colours"));
}
