import { type Command, Option } from "commander";
import { fail } from "../../io/error.js";
import { alternatives } from "../../io/text.js";
import type { ScreenTraits } from "../../machines/machine.js";
import type { Size } from "../../picture/size.js";
import { type ScreenFiles, screenMachines } from "../../screens/index.js";
import { compressOption, integerOption, sizeOption } from "./options.js";
import { type ChartFlags, chartOption } from "./palette-file.js";

/** The options that ff2map and map2ff share. */
export interface ScreenFlags extends ChartFlags {
  readonly tiles?: string;
  readonly map?: string;
  readonly palettes?: string;
  readonly attributes?: string;
  readonly baseTile?: number;
  readonly basePalette?: number;
  readonly block?: Size;
  readonly vram?: boolean;
  readonly compress?: string;
}

export const MACHINE_HELP = alternatives(screenMachines());

function withAttributes(kind: ScreenTraits["attributes"]): string {
  return alternatives(screenMachines(({ attributes }) => attributes === kind));
}

/** Twice the map of the largest screen. */
export const MAX_FILE_MIB = 8;

export function addScreenFlags(program: Command, areNeeded: boolean): Command {
  return program
    .addOption(new Option("--tiles <FILE>", "the tiles").makeOptionMandatory(areNeeded))
    .addOption(new Option("--map <FILE>", "the map").makeOptionMandatory(areNeeded))
    .option("--palettes <FILE>", "the sub-palettes")
    .option(
      "--attributes <FILE>",
      `${withAttributes("high bytes")}'s second map, or the attribute bytes of ${withAttributes("quadrants")}`,
    )
    .addOption(integerOption("--base-tile <N>", "the map's number for the first tile"))
    .addOption(integerOption("--base-palette <N>", "the map's number for the first sub-palette"))
    .addOption(sizeOption("--block <WxH>", "the map is in blocks of this many pixels"))
    .option("--vram", "the map is a whole one, as it lies in video memory")
    .addOption(compressOption("the tiles and the map are compressed"))
    .addOption(chartOption());
}

/** The files that the options name. One of them may be `-`. */
export function namedFiles(flags: ScreenFlags): { part: keyof ScreenFiles; path: string }[] {
  const files = (["tiles", "map", "palettes", "attributes"] as const).flatMap((part) => {
    const path = flags[part];
    return path === undefined ? [] : [{ part, path }];
  });
  if (files.filter(({ path }) => path === "-").length < 2) return files;
  fail("usage", "only one of the files can be -; name the others");
}
