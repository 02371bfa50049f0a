// What ff2pal does: a picture's colours as a palette file, or as a machine's words.

import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import {
  integerOption,
  type OptionsOf,
  readOptions,
  switchOption,
  textOption,
  type ValuesOf,
} from "../io/options.js";
import { option, warnerOf } from "../io/wording.js";
import { findMachine } from "../machines/find.js";
import type { PaletteMachineName } from "../machines/table.js";
import type { Asset } from "../output/index.js";
import { warnOfFarColours } from "../palette/chart.js";
import type { NamedWords } from "../palette/files/read.js";
import { PALETTE_WRITERS, type PaletteWriter } from "../palette/files/write.js";
import {
  MAX_COLOURS,
  type Palette,
  paletteEntries,
  pictureColours,
} from "../palette/picture-colours.js";
import { type Image, type ImageInput, stripOf } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { extended } from "../picture/indexed.js";
import type { PixelReader } from "../picture/reader.js";
import { grey, type Rgba } from "../picture/rgba.js";
import { CHART_OPTIONS } from "./options.js";

export type ChartOptions = ValuesOf<typeof CHART_OPTIONS>;

/** A kind of palette file, or a machine whose palette words to write. */
export type PaletteKind = keyof typeof PALETTE_WRITERS | PaletteMachineName;

export const COLOURS_OPTIONS = {
  /** Give the colour of every pixel, repeats too. */
  all: switchOption("write every pixel, repeats too"),
};
export interface ColoursOptions extends OptionsOf<typeof COLOURS_OPTIONS> {}

export const WRITE_PALETTE_OPTIONS = {
  /** In either letter case. The default is hex. */
  as: textOption<PaletteKind>(
    "KIND",
    "hex (the default), gpl, jasc, act, or a machine such as snes4",
  ),
  /** Write just this many colours: drop any more, or add black ones. */
  count: integerOption("N", "cut the palette to N colours, or pad it with black", 1, MAX_COLOURS),
  ...CHART_OPTIONS,
};
export interface WritePaletteOptions extends OptionsOf<typeof WRITE_PALETTE_OPTIONS> {}

export function refuseChart(): never {
  fail("usage", `${option("chart")} is for NES codes, and none are read or written; leave it out`);
}

export function wordsOf(machine: string, chart?: Palette): NamedWords {
  const words = findMachine(machine, "words").words(chart && paletteEntries(chart, "chart"));
  if (chart && !words.hasOtherCharts) refuseChart();
  return { ...words, machine };
}

/** As `coloursOf`, for a picture of any size. */
export function coloursIn(picture: PixelReader, all = false): Rgba[] {
  if (picture.indexed && !all) return [...picture.indexed.palette];
  return pictureColours(picture.runs(), "the picture", all);
}

function writerFor(options: WritePaletteOptions): PaletteWriter {
  const { as = "hex", chart } = options;
  const files = new Map<string, PaletteWriter>(Object.entries(PALETTE_WRITERS));
  const file = files.get(as.toLowerCase());
  if (file) return chart ? refuseChart() : file;
  const words = wordsOf(findMachine(as, "words", [...files.keys()]).name, chart);
  return {
    content: "binary",
    words,
    write(colours) {
      const bytes = words.write(colours);
      const shown = words.read(bytes);
      const pairs = colours.map((colour, i) => [colour, shown[i]] as const);
      warnOfFarColours(words, pairs, warnerOf(options));
      return bytes;
    },
  };
}

export interface PaletteEncoder extends Omit<PaletteWriter, "write"> {
  assetOf(colours: readonly Rgba[]): Asset;
}

/** Checks the options at once. Text is refused `asSource`: an array of its characters is of no use. */
export function paletteEncoder(options: WritePaletteOptions, asSource = false): PaletteEncoder {
  const { as = "hex", count } = options;
  if (count !== undefined) checkInteger(option("count"), count, 1, MAX_COLOURS);
  const { content, words, write } = writerFor(options);
  if (asSource && content === "text")
    fail(
      "usage",
      `a ${as} palette is text, and no array; name a machine, as in ${option("as")} snes4`,
    );
  return {
    content,
    words,
    assetOf(given) {
      const colours = extended(given.slice(0, count), count ?? 0, grey(0));
      const data = { name: "data", bytes: write(colours), bigEndian: words?.bigEndian };
      return { encoder: "ff2pal", constants: { colour_count: colours.length }, parts: [data] };
    },
  };
}

/** The bytes of a palette file, or a machine's palette words. */
export function writePalette(colours: Palette, options: WritePaletteOptions = {}): Uint8Array {
  // Other calls have this option, and to ignore it would give text in the place of words.
  if ("machine" in Object(options))
    fail("usage", `writePalette has no ${option("machine")}; name the machine in ${option("as")}`);
  const { assetOf } = paletteEncoder(readOptions(WRITE_PALETTE_OPTIONS, options));
  return assetOf(paletteEntries(colours, "colours")).parts[0].bytes;
}

/** As `writePalette`, but gives an asset. `as` must name a machine, or act. */
export function paletteAsset(colours: Palette, options: WritePaletteOptions): Asset {
  const { assetOf } = paletteEncoder(readOptions(WRITE_PALETTE_OPTIONS, options), true);
  return assetOf(paletteEntries(colours, "colours"));
}

/** An indexed picture's palette, or another picture's colours in order of first appearance. */
export function coloursOf(image: ImageInput, options: ColoursOptions = {}): Rgba[] {
  // As the callback of `map`, this is given a number for its options.
  const { all } = readOptions<ColoursOptions>(COLOURS_OPTIONS, Object(options));
  return coloursIn(indexedReaderOf(image), all);
}

/** Colours as a picture one pixel high. */
export function drawPalette(colours: Palette): Image {
  return stripOf(paletteEntries(colours, "colours"));
}
