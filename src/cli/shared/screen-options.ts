import { openPalette, picturePalette } from "../../convert/node.js";
import { fail } from "../../io/error.js";
import type { NamedInput } from "../../io/inputs.js";
import { type FlagsOf, textOption } from "../../io/options.js";
import { alternatives } from "../../io/text.js";
import { findMachine } from "../../machines/find.js";
import { MAX_PALETTE_MIB } from "../../palette/files/read.js";
import type { Palette } from "../../palette/picture-colours.js";
import {
  checkTotalSize,
  holdsWords,
  inMemory,
  type NamedPicture,
  SCREEN_OPTIONS,
  type ScreenFiles,
  type ScreenOptions,
  type ScreenUsage,
  type SharedPart,
  screenMachines,
} from "../../screens/index.js";
import type { Context } from "./context.js";
import { withInput } from "./encoder.js";
import { loadChart, shareChart, splitSpec } from "./palette-file.js";
import { filesBeside, pictureIn, withPicture } from "./pictures.js";

export const MACHINE_HELP = alternatives(screenMachines());

/** Twice the map of the largest screen. */
export const MAX_SCREEN_FILE_MIB = 8;

/** The flags that name the files which ff2map writes and map2ff reads. */
export const SCREEN_FILES = {
  tiles: textOption("FILE", "the tiles"),
  map: textOption("FILE", "the map"),
  palettes: textOption("FILE", "the sub-palettes"),
  attributes: SCREEN_OPTIONS.attributes,
};

/** The files that the flags name. One of them may be `-`. */
export function namedFiles(
  flags: FlagsOf<typeof SCREEN_FILES>,
): { part: keyof ScreenFiles; path: string }[] {
  const files = (["tiles", "map", "palettes", "attributes"] as const).flatMap((part) => {
    const path = flags[part];
    return path === undefined ? [] : [{ part, path }];
  });
  if (files.filter(({ path }) => path === "-").length < 2) return files;
  fail("usage", "only one of the files can be -; name the others");
}

/**
 * A file of the machine's own palette words stays as bytes, so that each word is written back as it
 * was. Such a file is recognised even without `MACHINE:` before its name.
 */
async function loadSubPalettes(
  { files, warn, warnings }: Context,
  spec: string,
  own: string,
  chart?: Palette,
): Promise<Palette | Uint8Array> {
  const { machine, name } = splitSpec(files, spec);
  const bytes = files.read(name, MAX_PALETTE_MIB);
  const readFile = filesBeside(files, name);
  const isOwn =
    machine === undefined
      ? holdsWords(bytes) && !(await picturePalette(bytes, name, true, warn, readFile))
      : machine.toLowerCase() === own;
  // Words are read here too, so that an error in them has the file's name.
  const colours = await openPalette(bytes, {
    name,
    machine: isOwn ? own : machine,
    chart,
    readFile,
    ...warnings,
  });
  return isOwn ? bytes : colours;
}

/** The flags of `SCREEN_OPTIONS` as the library takes them, with the files that they name read. */
export async function loadScreenOptions(
  context: Context,
  flags: FlagsOf<typeof SCREEN_OPTIONS>,
  word: string,
): Promise<ScreenOptions> {
  const { files } = context;
  const { usePalette, useTiles, priority } = flags;
  const machine = findMachine(word, "screen").name;
  const charts = shareChart(files, await loadChart(context, flags), usePalette, machine);
  return {
    ...flags,
    machine,
    chart: charts.forMachine,
    usePalette:
      usePalette === undefined
        ? undefined
        : await loadSubPalettes(context, usePalette, machine, charts.forPalette),
    useTiles: useTiles === undefined ? undefined : files.read(useTiles, MAX_SCREEN_FILE_MIB),
    priority:
      priority === undefined
        ? undefined
        : await withPicture(context, priority, (mask) => mask.readImage()),
    attributes: flags.attributes === undefined ? undefined : true,
    ...context.warnings,
  };
}

/** The line of `--stats` for the tiles, or for the sub-palettes. */
export function usageLine(usage: ScreenUsage, part: SharedPart): string {
  const { used, limit } = usage[part];
  return `${part === "tiles" ? part : "sub-palettes"}: ${used} of ${limit}`;
}

/** The line of `--stats` that `--lossy` adds. */
export function psnrLines(psnr: number | undefined): string[] {
  if (psnr === undefined) return [];
  return [`PSNR: ${Number.isFinite(psnr) ? psnr.toFixed(2) : "inf"} dB`];
}

/** Opens many inputs that are to be built together, and so must outlast their files. */
export async function holdPictures(
  context: Context,
  inputs: readonly NamedInput[],
): Promise<NamedPicture[]> {
  const pictures: NamedPicture[] = [];
  let pixels = 0;
  for (const input of inputs) {
    const picture = await withInput(context, input, async (source, name) => {
      const opened = await pictureIn(context, source, name);
      pixels += opened.width * opened.height;
      checkTotalSize(pixels);
      return inMemory(opened);
    });
    pictures.push({ name: input.path, picture });
  }
  return pictures;
}
