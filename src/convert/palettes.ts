// What ff2pal does: a picture's colours as a palette file, or as a machine's words.

import { directWords } from "../codec/formats/direct.js";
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
import { findMachine, findWords } from "../machines/find.js";
import type { Machine } from "../machines/machine.js";
import type { PaletteMachineName } from "../machines/table.js";
import {
  type Asset,
  checkToolchainHasC,
  TOOLCHAIN_OPTIONS,
  targetOf,
  warnOfLostColours,
} from "../output/index.js";
import type { NamedWords } from "../palette/files/read.js";
import { PALETTE_WRITERS, type PaletteWriter } from "../palette/files/write.js";
import {
  isUnordered,
  narrowPalette,
  orderForMachine,
  transparentIndices,
  warnOfSolidTransparency,
} from "../palette/machine-colours.js";
import {
  isImage,
  MAX_COLOURS,
  type Palette,
  paletteEntries,
  pictureColours,
} from "../palette/picture-colours.js";
import { type Image, type ImageInput, type Indexed, stripOf } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { extended, faultOfIndices, usedIndices } from "../picture/indexed.js";
import type { PixelReader } from "../picture/reader.js";
import { grey, isTransparent, type Rgba } from "../picture/rgba.js";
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
  ...TOOLCHAIN_OPTIONS,
};
export interface WritePaletteOptions extends OptionsOf<typeof WRITE_PALETTE_OPTIONS> {}

export function refuseChart(): never {
  fail("usage", `${option("chart")} is for NES codes, and none are read or written; leave it out`);
}

export function wordsOf(machine: string, chart?: Palette): NamedWords {
  const words = findWords(machine, chart && paletteEntries(chart, "chart"));
  if (chart && !words.hasOtherCharts) refuseChart();
  return { ...words, machine };
}

function coloursIn(picture: PixelReader, all = false): Rgba[] {
  if (picture.indexed && !all) return [...picture.indexed.palette];
  return pictureColours(picture.runs(), "the picture", all);
}

/** `machine` is the one whose words it writes. */
function writerFor({
  as = "hex",
  chart,
}: WritePaletteOptions): PaletteWriter & { machine?: Machine } {
  const files = new Map<string, PaletteWriter>(Object.entries(PALETTE_WRITERS));
  const file = files.get(as.toLowerCase());
  if (file) return chart ? refuseChart() : file;
  if (directWords(as)) {
    const words = wordsOf(as, chart);
    return { content: "binary", words, write: words.write };
  }
  const machine = findMachine(as, "words", [...files.keys()]);
  const words = wordsOf(machine.name, chart);
  return { content: "binary", words, write: words.write, machine };
}

/** The colours that an indexed picture's pixels have. */
export function coloursInUse({ palette, indices }: Indexed): Rgba[] {
  return usedIndices(indices).map((index) => palette[index]);
}

export interface PaletteEncoder extends Omit<PaletteWriter, "write"> {
  /** For entries in their final order. Warnings are about the colours `inUse`, by default all. */
  assetOf(entries: readonly Rgba[], inUse?: readonly Rgba[]): Asset;
  /** For entries in an order that the user chose. */
  assetOfList(entries: readonly Rgba[]): Asset;
  /** For a picture's palette or colours or, with `all`, for each of its pixels. */
  assetOfPicture(picture: PixelReader, all?: boolean): Asset;
}

/** Checks the options at once. Text is refused `asSource`: an array of its characters is of no use. */
export function paletteEncoder(options: WritePaletteOptions, asSource = false): PaletteEncoder {
  const { as = "hex", count } = options;
  if (count !== undefined) checkInteger(option("count"), count, 1, MAX_COLOURS);
  const { content, words, write, machine } = writerFor(options);
  if (asSource && content === "text")
    fail(
      "usage",
      `a ${as} palette is text, and no array; name a machine, as in ${option("as")} snes4`,
    );
  if (!asSource) checkToolchainHasC(options);
  const target = targetOf(options, "ff2pal", machine?.name ?? as);
  const warn = warnerOf(options);
  const assetOf: PaletteEncoder["assetOf"] = (entries, inUse) => {
    const kept = entries.slice(0, count);
    const cut = new Set(entries.slice(kept.length));
    const used = inUse?.filter((colour) => !cut.has(colour)) ?? kept;
    const shown = machine && words ? narrowPalette(kept, used, { ...machine, words }, warn) : kept;
    warnOfLostColours(target.target, "ff2pal", kept, used, warn);
    const colours = extended(shown, count ?? 0, grey(0));
    const data = { name: "data", bytes: write(colours), bigEndian: words?.bigEndian };
    const constants = { colour_count: colours.length };
    return { encoder: "ff2pal", constants, parts: [data], ...target };
  };
  const assetOfList: PaletteEncoder["assetOfList"] = (entries) => {
    // Transparent pixels take the first such entry. Any others may be padding.
    const clear = Math.max(0, entries.slice(0, count).findIndex(isTransparent));
    if (machine) warnOfSolidTransparency(machine, [clear], warn);
    return assetOf(entries);
  };
  const assetOfPicture: PaletteEncoder["assetOfPicture"] = (picture, all) => {
    const colours = coloursIn(picture, all);
    const { indexed } = picture;
    if (!machine || all) return assetOfList(colours);
    if (!indexed) return assetOf(orderForMachine(colours, machine), colours);
    warnOfSolidTransparency(machine, transparentIndices(indexed), warn);
    return assetOf(colours, coloursInUse(indexed));
  };
  return { content, words, assetOf, assetOfList, assetOfPicture };
}

function assetOfPalette(palette: Palette, encoder: PaletteEncoder): Asset {
  // An image stands for its palette even if an edit of its pixels has outdated its indices.
  const isPicture = isUnordered(palette) || (isImage(palette) && !faultOfIndices(palette as Image));
  return isPicture
    ? encoder.assetOfPicture(indexedReaderOf(palette as ImageInput))
    : encoder.assetOfList(paletteEntries(palette, "colours"));
}

/** The bytes of a palette file, or a machine's palette words. */
export function writePalette(colours: Palette, options: WritePaletteOptions = {}): Uint8Array {
  // Other calls have this option, and to ignore it would give text in the place of words.
  if ("machine" in Object(options))
    fail("usage", `writePalette has no ${option("machine")}; name the machine in ${option("as")}`);
  const encoder = paletteEncoder(readOptions(WRITE_PALETTE_OPTIONS, options));
  return assetOfPalette(colours, encoder).parts[0].bytes;
}

/** As `writePalette`, but gives an asset. `as` must name a machine, or act. */
export function paletteAsset(colours: Palette, options: WritePaletteOptions): Asset {
  return assetOfPalette(colours, paletteEncoder(readOptions(WRITE_PALETTE_OPTIONS, options), true));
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
