import { openMapOrPicture } from "../convert/node.js";
import { concatBytes, type Source } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { hasNameMark } from "../io/inputs.js";
import { type FlagsOf, textOption } from "../io/options.js";
import { plural } from "../io/text.js";
import {
  drawLevel,
  encodeLevels,
  LEVEL_OPTIONS,
  type LevelAsset,
  type LevelInput,
  levelSettings,
} from "../levels/index.js";
import { findMachine } from "../machines/find.js";
import { type Asset, checkToolchainHasC } from "../output/index.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import type { Context } from "./shared/context.js";
import {
  checkNoSourceName,
  ENCODER_OPTIONS,
  type EncoderCommand,
  type RawOutput,
  runEncoder,
} from "./shared/encoder.js";
import { readingOf } from "./shared/pictures.js";
import {
  PREVIEW,
  type Previewed,
  previewOutput,
  STATS,
  statsOutput,
  withPreview,
} from "./shared/preview.js";
import {
  holdInputs,
  loadScreenOptions,
  MACHINE_HELP,
  psnrLines,
  reusedFiles,
  SCREEN_FILES,
  sourceOutputs,
  usageLine,
} from "./shared/screen-options.js";
import { defineTool, type Tool } from "./shared/tool.js";

/** The files of raw parts. Many levels have one of each of the first four. */
const SHARED_FILES = {
  tiles: SCREEN_FILES.tiles,
  palettes: SCREEN_FILES.palettes,
  metatiles: textOption("FILE", "the metatiles"),
  properties: textOption("FILE", "the parts of --property, one after the other"),
};
const FILES = {
  ...SHARED_FILES,
  grid: textOption("FILE", "the grid"),
  objects: textOption("FILE", "the table of objects"),
};
type FileFlag = keyof typeof FILES;

const OPTIONS = {
  ...FILES,
  ...LEVEL_OPTIONS,
  ...STATS,
  ...PREVIEW,
  ...SELECTION_OPTIONS,
  ...ENCODER_OPTIONS,
};
type Flags = FlagsOf<typeof OPTIONS>;
type Level = Previewed<LevelAsset>;

function namedFiles(flags: Flags): [FileFlag, string][] {
  return (Object.keys(FILES) as FileFlag[]).flatMap((key) =>
    flags[key] === undefined ? [] : [[key, flags[key]]],
  );
}

function checkFiles(flags: Flags, asSource: boolean): void {
  const { grid, stats, preview, property, properties, output, toC } = flags;
  const files = namedFiles(flags);
  if (properties !== undefined && !property)
    fail("usage", "--properties names the file for --property; add --property NAME");
  const own = (["grid", "metatiles"] as const).find((key) => flags[key] !== undefined);
  if (flags.for !== undefined && own)
    fail("usage", `--for stores the ${own} in a toolchain's own way; leave out --${own}, or --for`);
  if (asSource) return;
  checkToolchainHasC({ for: flags.for, toC }, files.length > 0 ? ["for"] : []);
  checkNoSourceName(output);
  if (files.length === 0 && !stats && preview === undefined)
    fail("usage", "nothing is to be written; add --to-c NAME, or files such as --grid FILE");
  if (property && grid !== undefined && properties === undefined)
    fail("usage", "--property has nowhere to go; add --properties FILE, or use --to-c NAME");
}

/** The bytes of those of an asset's parts, or of those that it shares, that have these names. */
function bytesOf({ parts, shared }: Asset, names: readonly string[]): Uint8Array {
  const all = [...(shared?.parts ?? []), ...parts];
  return concatBytes(all.filter(({ name }) => names.includes(name)).map(({ bytes }) => bytes));
}

function rawOutputs(
  flags: Flags,
  isMany: boolean,
  propertyParts: readonly string[],
  reused: Readonly<Record<string, string | undefined>>,
): RawOutput<Level>[] {
  return namedFiles(flags).map(([key, path]) => {
    const isShared = isMany && key in SHARED_FILES;
    if (isShared && hasNameMark(path))
      fail("usage", `the levels share their ${key}, so --${key} is one file; leave the % out`);
    const file = reused[key];
    return {
      flag: path === "-" ? `--${key} -` : `--${key}`,
      path,
      content: "binary",
      canJoin: isShared,
      rewrites: file === undefined ? undefined : { file },
      bytesOf(level, _, index) {
        const bytes = bytesOf(level, key === "properties" ? propertyParts : [key]);
        // A table with no objects is only its end.
        if (key === "objects" && bytes.length === 0) return new Uint8Array(2);
        return isShared && index !== 0 ? new Uint8Array() : bytes;
      },
    };
  });
}

function sizesOf({ parts }: Asset): string {
  return `bytes: ${parts.map(({ name, bytes }) => `${name} ${bytes.length}`).join(", ")}`;
}

/** The lines for an asset that may be a level, what many levels share, or both. */
function linesOf(asset: Asset): string[] {
  const { metatile_count, metatile_width, metatile_height, grid_width, grid_height } =
    asset.constants;
  const { block_count, blocks_across, blocks_down, object_count } = asset.constants;
  const lines = [
    [metatile_count, `metatiles: ${metatile_count} of ${metatile_width}x${metatile_height} pixels`],
    [grid_width, `grid: ${grid_width}x${grid_height}`],
    [
      block_count,
      `grid: ${blocks_across}x${blocks_down}, of ${plural(block_count, "different block")}`,
    ],
    [object_count, `objects: ${object_count}`],
  ] as const;
  return [...lines.flatMap(([value, line]) => (value === undefined ? [] : line)), sizesOf(asset)];
}

function statistics(isWanted: boolean | undefined): RawOutput<Level> {
  return statsOutput<Level>(
    isWanted,
    (level) => [...linesOf(level), ...psnrLines(level.psnr)],
    ({ usage, shared }) => [
      usageLine(usage, "tiles"),
      usageLine(usage, "palettes"),
      ...(shared ? linesOf(shared) : []),
    ],
  );
}

async function prepare(
  context: Context,
  flags: Flags,
  word: string,
  asSource: boolean,
  isMany: boolean,
): Promise<EncoderCommand<Level>> {
  checkFiles(flags, asSource);
  const { compress, ...screenFlags } = flags;
  const loaded = await loadScreenOptions(context, screenFlags, word);
  const settings = levelSettings({
    ...loaded,
    compress,
    addTiles: asSource || flags.tiles !== undefined || flags.useTiles === undefined,
    dropsPalettes: !asSource && flags.tiles !== undefined && flags.palettes === undefined,
  });
  const open = (source: Source, name: string): Promise<LevelInput["picture"]> =>
    openMapOrPicture(source, context.warn, name, readingOf(context, source));
  const encode = (inputs: readonly LevelInput[]): Promise<Level[]> =>
    Promise.all(
      encodeLevels(inputs, isMany, settings).map((level) =>
        withPreview(context, flags.preview, level, drawLevel),
      ),
    );
  const reused = reusedFiles(context, flags, settings.screens.settings);
  return {
    encode: async (source, name) => (await encode([{ picture: await open(source, name) }]))[0],
    encodeTogether: async (inputs) => encode(await holdInputs(context, inputs, open)),
    others: [
      statistics(flags.stats),
      ...rawOutputs(flags, isMany, [...settings.properties.values()], reused),
      previewOutput(flags.preview),
    ],
  };
}

export const tool: Tool = defineTool({
  summary: "convert a Tiled map or a picture to metatiles and a grid of them",
  examples: [
    "ff2level gb -i town.tmx --property solid --to-c town --header town.h -o town.c",
    "ff2level md --for sgdk --to-c hills --header hills.h -o hills.c -i screen.png",
  ],
  operands: { "<machine>": MACHINE_HELP },
  options: OPTIONS,
  // For --palette, the suggestion would be --palettes, which overwrites that file.
  suggestsFlags: false,
  run: (context, flags, [machine]) =>
    runEncoder(context, flags, (...kind) => prepare(context, flags, machine, ...kind)),
  check: (_, [machine]) => findMachine(machine, "screen"),
  takesManyInputs: true,
  outputs: (flags) => [
    ...namedFiles(flags).map(([, path]) => path),
    flags.preview,
    ...sourceOutputs(flags, true),
  ],
});
