import { openPalette, picturePalette } from "../../convert/node.js";
import type { Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { hasWildcards } from "../../io/glob.js";
import { hasNameMark, type NamedInput, outputNameFor } from "../../io/inputs.js";
import { type FlagsOf, textOption } from "../../io/options.js";
import { alternatives } from "../../io/text.js";
import { findMachine } from "../../machines/find.js";
import { SHARED_NAME } from "../../output/index.js";
import { MAX_PALETTE_MIB } from "../../palette/files/read.js";
import type { Palette } from "../../palette/picture-colours.js";
import { isTiledMap, picturesOf, type TiledMap } from "../../picture/files/tiled/map.js";
import type { PixelReader } from "../../picture/reader.js";
import {
  checkTotalSize,
  holdsWords,
  inMemory,
  SCREEN_OPTIONS,
  type ScreenBuilder,
  type ScreenFiles,
  type ScreenOptions,
  type ScreenUsage,
  type SharedPart,
  screenMachines,
} from "../../screens/index.js";
import type { Context } from "./context.js";
import { type ENCODER_OPTIONS, withInput } from "./encoder.js";
import { loadChart, shareChart, splitSpec } from "./palette-file.js";
import { filesBeside, withPicture } from "./pictures.js";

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

/** What `--use-palette` and `--chart` give, for a machine with sub-palettes. */
export async function loadSubPaletteOptions(
  context: Context,
  flags: Pick<FlagsOf<typeof SCREEN_OPTIONS>, "usePalette" | "chart">,
  machine: string,
): Promise<{ usePalette: ScreenOptions["usePalette"]; chart: Palette | undefined }> {
  const { usePalette } = flags;
  const charts = shareChart(context.files, await loadChart(context, flags), usePalette, machine);
  return {
    chart: charts.forMachine,
    usePalette:
      usePalette === undefined
        ? undefined
        : await loadSubPalettes(context, usePalette, machine, charts.forPalette),
  };
}

export function readUsedTiles(
  { files }: Context,
  { useTiles }: Pick<FlagsOf<typeof SCREEN_OPTIONS>, "useTiles">,
): Uint8Array | undefined {
  return useTiles === undefined ? undefined : files.read(useTiles, MAX_SCREEN_FILE_MIB);
}

/** The flags of `SCREEN_OPTIONS` as the library takes them, with the files that they name read. */
export async function loadScreenOptions(
  context: Context,
  flags: FlagsOf<typeof SCREEN_OPTIONS>,
  word: string,
): Promise<ScreenOptions> {
  const { priority } = flags;
  const machine = findMachine(word, "screen").name;
  return {
    ...flags,
    machine,
    ...(await loadSubPaletteOptions(context, flags, machine)),
    useTiles: readUsedTiles(context, flags),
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

/** A cell of a map counts as a pixel. */
function pixelsHeldBy(opened: PixelReader | TiledMap): number {
  if (!isTiledMap(opened)) return opened.width * opened.height;
  const { columns, rows, layers, tilesets } = opened;
  const pictures = [...picturesOf(tilesets)];
  return pictures.reduce(
    (sum, { width, height }) => sum + width * height,
    columns * rows * layers.length,
  );
}

/** Opens many inputs that are to be built together, and so must outlast their files. */
export async function holdInputs<Opened extends PixelReader | TiledMap>(
  context: Context,
  inputs: readonly NamedInput[],
  open: (source: Source, name: string) => Promise<Opened>,
): Promise<{ name: string; picture: Opened | PixelReader }[]> {
  const held: { name: string; picture: Opened | PixelReader }[] = [];
  let pixels = 0;
  for (const input of inputs) {
    const picture = await withInput(context, input, async (source, name) => {
      const opened = await open(source, name);
      pixels += pixelsHeldBy(opened);
      checkTotalSize(pixels);
      return isTiledMap(opened) ? opened : inMemory(opened);
    });
    held.push({ name: input.path, picture });
  }
  return held;
}

/** The files that the tiles and the palettes were read from, where they are written in that same form. */
export function reusedFiles(
  { files }: Context,
  { useTiles, usePalette = "" }: Pick<FlagsOf<typeof SCREEN_OPTIONS>, "useTiles" | "usePalette">,
  { options, methods }: ScreenBuilder["settings"],
): Readonly<Record<string, string | undefined>> {
  const isWrittenAsRead = options.usePalette instanceof Uint8Array && !methods.palettes;
  return {
    tiles: useTiles,
    palettes: isWrittenAsRead ? splitSpec(files, usePalette).name : undefined,
  };
}

/** The source files that a run writes. If many inputs each have their own, what they share has one too. */
export function sourceOutputs(
  { input = [], output, header }: FlagsOf<typeof ENCODER_OPTIONS>,
  hasShared: boolean,
): string[] {
  const sources = [output, header].filter((path) => path !== undefined);
  const isMany = input.length > 1 || input.some(hasWildcards);
  // These names are templates too, so a % that is left must be written twice.
  const ofShared = (isMany && hasShared ? sources.filter(hasNameMark) : []).map((path) =>
    outputNameFor(path, SHARED_NAME).replaceAll("%", "%%"),
  );
  return [...sources, ...ofShared];
}
