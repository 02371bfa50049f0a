import type { Command } from "commander";
import type { EncodeOptions } from "../../convert/index.js";
import type { OutputOptions } from "./context.js";
import { integerOption, sizeOption } from "./options.js";
import { type ChartFlags, chartOption } from "./palette-file.js";

/** The options that bit2ff and ff2bit share. */
export interface CodecFlags
  extends OutputOptions,
    ChartFlags,
    Pick<
      EncodeOptions,
      "paletteStart" | "depth" | "tile" | "block" | "columns" | "sheetWidth" | "pad"
    > {
  readonly palette?: string;
}

export function addCodecFlags(program: Command): Command {
  return program
    .option("--palette <[MACHINE:]FILE>", "take the colours from a palette file or a picture")
    .addOption(integerOption("--palette-start <N>", "begin at entry N of that palette"))
    .addOption(chartOption())
    .addOption(integerOption("--depth <BITS>", "bits in a palette index", 1, 8))
    .addOption(sizeOption("--tile <WxH>", "the size of a plane map's tiles (default: 8x8)"))
    .addOption(sizeOption("--block <WxH>", "take tiles in blocks of this many pixels"))
    .option("--columns", "go down before across, in a block or over the sheet")
    .addOption(integerOption("--sheet-width <PIXELS>", "blocks lie whole on a sheet this wide", 1));
}
