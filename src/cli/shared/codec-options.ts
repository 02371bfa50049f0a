import type { Command } from "commander";
import type { EncodeOptions } from "../../convert/index.js";
import { fail } from "../../io/error.js";
import type { Files } from "../../io/files.js";
import { findFormat } from "../../machines/formats.js";
import type { Palette } from "../../palette/picture-colours.js";
import type { OutputOptions } from "./context.js";
import { compressOption, integerOption, sizeOption } from "./options.js";
import {
  type ChartFlags,
  chartOption,
  loadChart,
  loadPalette,
  loadWordsAt,
} from "./palette-file.js";

/** The options that bit2ff and ff2bit share. */
export interface CodecFlags
  extends OutputOptions,
    ChartFlags,
    Pick<
      EncodeOptions,
      "paletteStart" | "depth" | "tile" | "block" | "columns" | "sheetWidth" | "pad" | "compress"
    > {
  readonly palette?: string;
  readonly paletteOffset?: number;
}

export function addCodecFlags(program: Command): Command {
  return program
    .option("--palette <[MACHINE:]FILE>", "take the colours from a palette file or a picture")
    .addOption(integerOption("--palette-start <N>", "begin at entry N of that palette"))
    .addOption(
      integerOption("--palette-offset <N>", "read a machine's palette from byte N of FILE"),
    )
    .addOption(chartOption())
    .addOption(integerOption("--depth <BITS>", "bits in a palette index", 1, 8))
    .addOption(sizeOption("--tile <WxH>", "the size of a plane map's tiles (default: 8x8)"))
    .addOption(sizeOption("--block <WxH>", "take tiles in blocks of this many pixels"))
    .option("--columns", "go down before across, in a block or over the sheet")
    .addOption(integerOption("--sheet-width <PIXELS>", "blocks lie whole on a sheet this wide", 1))
    .addOption(compressOption("the packed bytes are compressed"));
}

/** The palette that the flags name, for a conversion to or from `format`. */
export function paletteFor(
  files: Files,
  flags: CodecFlags,
  format: EncodeOptions["format"],
): Palette | undefined {
  const { palette, paletteOffset, paletteStart = 0, depth } = flags;
  const chart = loadChart(files, flags);
  if (paletteOffset === undefined) return loadPalette(files, palette, chart);
  if (palette === undefined)
    fail("usage", "--palette-offset needs a file; add --palette MACHINE:FILE");
  // What follows the colours in use is not palette, and may not be valid as that.
  const { depths } = typeof format === "string" ? findFormat(format) : format;
  const count = paletteStart + 2 ** (depth ?? depths.at(-1) ?? 0);
  return loadWordsAt(files, palette, { offset: paletteOffset, count }, chart);
}
