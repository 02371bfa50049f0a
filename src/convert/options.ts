import type { Format } from "../codec/format.js";
import { isPlaneMap } from "../codec/formats/plane-map.js";
import { type Job, ORDERING_OPTIONS } from "../codec/options.js";
import type { MethodName } from "../compress/index.js";
import { fail } from "../io/error.js";
import {
  fileOption,
  integerOption,
  listOption,
  type Option,
  type OptionsOf,
  readOptions,
  requiredOption,
  switchOption,
  textOption,
  unflaggedOption,
  type ValuesOf,
} from "../io/options.js";
import { plural } from "../io/text.js";
import { option, type WarningOptions, warnerOf } from "../io/wording.js";
import { findFormat, machineOf } from "../machines/find.js";
import type { Machine } from "../machines/machine.js";
import type { FormatName } from "../machines/table.js";
import { ONE_FILE_OPTIONS, TOOLCHAIN_OPTIONS } from "../output/index.js";
import type { Colour } from "../palette/colour.js";
import { entriesForMachine, isUnordered } from "../palette/machine-colours.js";
import { MATCHING_OPTIONS } from "../palette/matcher.js";
import type { Palette } from "../palette/picture-colours.js";
import { separateShades } from "../palette/shades.js";
import { isTransparent } from "../picture/rgba.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import { SHEET_OPTIONS } from "../picture/sheet.js";
import { sizeOption } from "../picture/size.js";
import { checkSpriteOptions, MASK_OPTIONS } from "./masked-sprite.js";

export const CHART_OPTIONS = {
  /** An emulator's 64 colours, to use for the NES's colour codes in the place of ours. */
  chart: fileOption<Palette>("FILE", "an emulator's palette file, for what NES codes show"),
};

const CODEC_OPTIONS = {
  /** A name, a letter or a plane map, as on the command line, or a format of your own. */
  format: requiredOption<FormatName | Format>(),
  /** As many of these colours are used as the format holds. By default, an even ramp of greys. */
  palette: fileOption<Palette>(
    "[MACHINE:]FILE",
    "take the colours from a palette file or a picture",
  ),
  /** Begin at this entry of the palette. */
  paletteStart: integerOption("N", "begin at entry N of that palette"),
  /** Bits in a palette index. By default the fewest that the format has and the palette needs. */
  depth: integerOption("BITS", "bits in a palette index", 1, 8),
  /** The size of a plane map's tiles, 8x8 by default. */
  tile: sizeOption("the size of a plane map's tiles (default: 8x8)"),
  ...ORDERING_OPTIONS,
  ...MASK_OPTIONS,
  /** The packed bytes are one stream of this method, such as `lz10`. */
  compress: textOption<MethodName>("METHOD", "the packed bytes are compressed: see bit-compress"),
};
type CodecOptions = OptionsOf<typeof CODEC_OPTIONS>;

/** The other fields of a `Region` or a `Guess`, so that either can be spread into options. */
const FOUND_FIELDS = {
  compression: unflaggedOption<MethodName>(),
  width: unflaggedOption<number>(),
  score: unflaggedOption<number>(),
  palettes: unflaggedOption<readonly number[]>(),
  tiles: unflaggedOption<number>(),
  aliases: unflaggedOption<readonly string[]>(),
  command: unflaggedOption<string>(),
};

/** As `readOptions`, for a call that takes a region. A region's name for `compress` is `compression`. */
export function readRegionOptions<Options extends CodecOptions>(
  table: Record<Exclude<keyof Options, keyof WarningOptions>, Option<unknown>>,
  options: Options,
): Options {
  const checked = readOptions<Options>({ ...FOUND_FIELDS, ...table }, options);
  const { compress, compression } = checked as Options & ValuesOf<typeof FOUND_FIELDS>;
  return { ...checked, compress: compress ?? compression };
}

export const SOURCE_READING_OPTIONS = {
  /** Macros for that source, each as `NAME` or `NAME=VALUE`. */
  define: listOption("NAME[=VALUE]", "a macro for that source; may be given again"),
};

export const DECODE_OPTIONS = {
  /** `"auto"` is for a format whose header has the width. */
  width: requiredOption<number | "auto">(),
  /** `"auto"`, the default, takes all the input. */
  height: unflaggedOption<number | "auto">(),
  ...CODEC_OPTIONS,
  /** Bytes to skip at the start. */
  offset: integerOption("N", "skip N bytes of input"),
  /** Take only this many bytes from there. */
  length: integerOption("N", "then take only N bytes", 1),
  /** The input is C, XBM or Python source, and this is the name of the array in it. */
  fromC: textOption("NAME", "read the array NAME from C, XBM or Python source"),
  ...SOURCE_READING_OPTIONS,
};
export interface DecodeOptions extends OptionsOf<typeof DECODE_OPTIONS> {}

export const PACK_OPTIONS = {
  ...CODEC_OPTIONS,
  /** Take the low bits of an indexed picture's indices, whatever its sub-palettes and colours. */
  indices: switchOption("take an indexed picture's low bits, whatever its sub-palettes"),
  /** Choose each pixel's index by its brightness. */
  shades: switchOption("go by brightness"),
  ...MATCHING_OPTIONS,
  /** Lay the picture over this colour first. Direct colour with no alpha has black by default. */
  background: textOption<Colour>("COLOUR", "lay the picture over this colour first"),
  /** At one bit, store the opposite bit for each pixel. */
  invert: switchOption("at one bit, store the opposite bit for each pixel"),
  ...SHEET_OPTIONS,
  ...TOOLCHAIN_OPTIONS,
};
export interface PackOptions extends OptionsOf<typeof PACK_OPTIONS> {}

export const ENCODE_OPTIONS = { ...PACK_OPTIONS, ...SELECTION_OPTIONS, ...ONE_FILE_OPTIONS };
export interface EncodeOptions extends OptionsOf<typeof ENCODE_OPTIONS> {}

function choosePalette(
  machine: Machine,
  options: CodecOptions,
  colours: readonly Colour[],
): Pick<Job, "palette" | "cutFrom"> {
  const { paletteStart, depth } = options;
  const entries = entriesForMachine(options.palette ?? [], machine);
  if (entries.length === 0) {
    if (paletteStart === undefined) return { palette: colours };
    fail("usage", `${option("paletteStart")} needs a palette; add ${option("palette", "FILE")}`);
  }
  if (colours.length > 0) fail("usage", `give colours or ${option("palette")}, not both`);
  const start = paletteStart ?? 0;
  if (Number.isInteger(start) && start >= 0 && start < entries.length) {
    return {
      palette: entries.slice(start, start + 2 ** (depth ?? machine.depths.at(-1) ?? 0)),
      cutFrom: { entries, start },
    };
  }
  fail(
    "usage",
    `${option("paletteStart")} is ${start}, but the palette has ${plural(entries.length, "colour")}; give 0 to ${entries.length - 1}`,
  );
}

/** A picture that is not indexed gives its colours in order of first appearance, not of brightness. */
function warnOfScrambledShades({ format, cutFrom, warn }: Job): void {
  const { grey, whiteFirst, depths } = machineOf(format);
  const ramp = { count: 2 ** depths[0], whiteFirst };
  if (!grey || !cutFrom || cutFrom.entries.length > ramp.count) return;
  const { entries } = cutFrom;
  const first = entries.some(isTransparent) ? 1 : 0;
  const opaque = entries.filter((colour) => !isTransparent(colour));
  const shades = separateShades(opaque, ramp, first);
  if (opaque.every((colour, i) => shades[i] === entries.indexOf(colour))) return;
  warn?.(
    `the palette is a picture's colours in order of first appearance, which scrambles the shades of ${format.name}; leave out ${option("palette")}, and pack with ${option("shades")}`,
  );
}

/**
 * Looks the format up, and cuts the palette to what it holds. `colours` are those of a command
 * line: unlike a palette, all of them must fit.
 */
export function jobFor<Options extends CodecOptions>(
  options: Options,
  colours: readonly Colour[],
): Omit<Options, keyof Job> & Job {
  const { format: spec, tile, palette } = options;
  const warn = warnerOf(options);
  const format = typeof spec === "string" ? findFormat(spec, tile, warn) : spec;
  if (tile && !(typeof spec === "string" && isPlaneMap(spec))) {
    fail(
      "usage",
      `${option("tile")} is for plane maps such as +0,1, not for ${format.name}; leave it out`,
    );
  }
  const machine = machineOf(format);
  const job = { ...options, format, machine, ...choosePalette(machine, options, colours), warn };
  checkSpriteOptions(job);
  if (palette && isUnordered(palette)) warnOfScrambledShades(job);
  return job;
}
