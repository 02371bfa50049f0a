import type { Source } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { hasNameMark } from "../io/inputs.js";
import type { FlagsOf, Option } from "../io/options.js";
import { flagFor } from "../io/wording.js";
import { findMachine } from "../machines/find.js";
import type { PixelReader } from "../picture/reader.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import { checkSheetOptions, SHEET_OPTIONS } from "../picture/sheet.js";
import { IN_PLACE_OPTIONS, PATCH_SCREEN_OPTIONS, screenPatching } from "../rom/index.js";
import {
  animatedScreen,
  SCREEN_ASSETS_OPTIONS,
  type ScreenAsset,
  type SharedPart,
  screenEncoding,
  sharedParts,
  withSecondMap,
} from "../screens/index.js";
import type { Context } from "./shared/context.js";
import {
  checkNoSourceName,
  ENCODER_OPTIONS,
  type EncoderCommand,
  type RawOutput,
  runEncoder,
} from "./shared/encoder.js";
import { asksForFrames, FRAMES, frameEncoder, useOfInputs } from "./shared/frames.js";
import { inputPicture, pictureIn } from "./shared/pictures.js";
import { STATS, statsOutput } from "./shared/preview.js";
import { checkNeedsPatch, PATCH, patchRom } from "./shared/rom-file.js";
import {
  holdInputs,
  loadScreenOptions,
  loadSubPaletteOptions,
  MACHINE_HELP,
  namedFiles,
  psnrLines,
  readUsedTiles,
  reusedFiles,
  SCREEN_FILES,
  sourceOutputs,
  usageLine,
} from "./shared/screen-options.js";
import { defineTool, type Tool } from "./shared/tool.js";

const OPTIONS = {
  ...SCREEN_FILES,
  ...SCREEN_ASSETS_OPTIONS,
  ...FRAMES,
  ...SHEET_OPTIONS,
  ...PATCH,
  ...IN_PLACE_OPTIONS,
  ...STATS,
  ...SELECTION_OPTIONS,
  ...ENCODER_OPTIONS,
};
type Flags = FlagsOf<typeof OPTIONS>;

function checkRawFiles({ tiles, map, useTiles, output, mapOnly }: Flags): void {
  if (mapOnly)
    fail("usage", "--map-only is for a C header or the like; add --to-c NAME, or leave it out");
  const lacking = map === undefined ? "map" : (tiles ?? useTiles) === undefined && "tiles";
  if (lacking)
    fail(
      "usage",
      `required option '--${lacking} <FILE>' not specified; add it, or use --to-c NAME`,
    );
  checkNoSourceName(output);
}

/**
 * What many pictures have in common. Unless `--share` says, one file for all their tiles or
 * palettes asks for both, except one that has a file for each picture.
 */
function sharedByFlags(flags: Flags): SharedPart[] {
  if (asksForFrames(flags)) return [];
  const both = sharedParts();
  const hasOwnFiles = (part: SharedPart): boolean => hasNameMark(flags[part] ?? "");
  if (flags.share === undefined) {
    const isAskedFor = both.some((part) => flags[part] !== undefined && !hasOwnFiles(part));
    return isAskedFor ? both.filter((part) => !hasOwnFiles(part)) : [];
  }
  return sharedParts(flags.share);
}

function statistics(
  isWanted: boolean | undefined,
  shared: readonly SharedPart[],
): RawOutput<ScreenAsset> {
  const others = sharedParts().filter((part) => !shared.includes(part));
  return statsOutput<ScreenAsset>(
    isWanted,
    ({ usage, psnr }) => [...others.map((part) => usageLine(usage, part)), ...psnrLines(psnr)],
    ({ usage }) => shared.map((part) => usageLine(usage, part)),
  );
}

/** `reused` has the files that a part was read from, in the form in which it is written. */
function rawOutputs(
  flags: Flags,
  shared: readonly SharedPart[],
  reused: Readonly<Record<string, string | undefined>>,
): RawOutput<ScreenAsset>[] {
  return namedFiles(flags).map(({ part, path }) => {
    const isShared = shared.some((one) => one === part);
    if (isShared && hasNameMark(path))
      fail(
        "usage",
        `the pictures share their ${part}, so --${part} is one file; leave the % out, or change --share`,
      );
    return {
      flag: path === "-" ? `--${part} -` : `--${part}`,
      path,
      content: "binary",
      canJoin: isShared,
      rewrites: reused[part] === undefined ? undefined : { file: reused[part] },
      bytesOf: ({ files }, _, index) =>
        (isShared && index !== 0 ? undefined : files[part]) ?? new Uint8Array(),
    };
  });
}

async function prepare(
  context: Context,
  flags: Flags,
  word: string,
  asSource: boolean,
  isMany: boolean,
): Promise<EncoderCommand<ScreenAsset>> {
  if (!asSource) checkRawFiles(flags);
  checkSheetOptions(flags);
  if (asksForFrames(flags) && flags.share !== undefined)
    fail("usage", "frames always share their tiles and palettes; leave out --share");
  const asked = sharedByFlags(flags);
  const shared = isMany ? asked : [];
  const hasAllParts = asSource && !flags.mapOnly;
  const options = {
    ...(await loadScreenOptions(context, flags, word)),
    mapOnly: flags.mapOnly,
    addTiles: flags.tiles !== undefined || hasAllParts,
    dropsPalettes: flags.palettes === undefined && !hasAllParts,
  };
  const encoding = screenEncoding(asSource ? withSecondMap(options) : options);
  const { settings, one, many } = encoding;
  const open = (source: Source, name: string): Promise<PixelReader> =>
    pictureIn(context, source, name);
  return {
    encode: async (source, name) => one(await open(source, name)),
    ...(asksForFrames(flags) &&
      frameEncoder(context, flags, ({ frames }) => animatedScreen(encoding, frames))),
    encodeTogether:
      shared.length > 0
        ? async (inputs) => many(await holdInputs(context, inputs, open), shared)
        : undefined,
    others: [
      statistics(flags.stats, shared),
      ...rawOutputs(flags, shared, reusedFiles(context, flags, settings)),
    ],
  };
}

/** Refuses the flags for making a new screen, which a patch would have to ignore. */
function checkPatchFlags(flags: Flags): void {
  checkNeedsPatch(flags, IN_PLACE_OPTIONS);
  if (flags.patch === undefined) return;
  const allowed = { ...PATCH, ...PATCH_SCREEN_OPTIONS, ...ENCODER_OPTIONS };
  for (const [name, { flag }] of Object.entries<Option<unknown>>(OPTIONS)) {
    // A --no- flag is true until it is given.
    const unset = flag?.isNegative ? true : undefined;
    if (name in allowed || Object(flags)[name] === unset) continue;
    const given = unset ? `--no${flagFor(name).slice(1)}` : flagFor(name);
    const wayOut = name in SCREEN_FILES ? `give its place with ${given}-at` : "leave it out";
    fail("usage", `${given} is for a new screen, and not for --patch; ${wayOut}`);
  }
  const lacking =
    (flags.tilesAt ?? flags.useTiles) === undefined ? "tiles" : flags.mapAt === undefined && "map";
  if (lacking) fail("usage", `a patch needs the place of each part; add --${lacking}-at OFFSET`);
}

async function run(context: Context, flags: Flags, [word]: readonly string[]): Promise<void> {
  checkPatchFlags(flags);
  if (flags.patch === undefined)
    return runEncoder(
      context,
      flags,
      (...kind) => prepare(context, flags, word, ...kind),
      useOfInputs(flags, outputsOf(flags)),
    );
  const machine = findMachine(word, "screen").name;
  const palettes = await loadSubPaletteOptions(context, flags, machine);
  const useTiles = readUsedTiles(context, flags);
  const editOf = screenPatching({ ...flags, machine, useTiles, ...palettes, ...context.warnings });
  await patchRom(context, flags.patch, flags, async (rom) =>
    editOf(rom, (await inputPicture(context)).readImage()),
  );
}

function outputsOf(flags: Flags): (string | undefined)[] {
  const hasShared = !flags.mapOnly && sharedByFlags(flags).length > 0;
  return [...namedFiles(flags).map(({ path }) => path), ...sourceOutputs(flags, hasShared)];
}

export const tool: Tool = defineTool({
  summary: "convert a picture to tiles, a map and sub-palettes",
  examples: ["ff2map snes4 --tiles s.chr --map s.map --palettes s.pal < screen.png"],
  operands: { "<machine>": MACHINE_HELP },
  options: OPTIONS,
  // For --palette, the suggestion would be --palettes, which overwrites that file.
  suggestsFlags: false,
  run,
  check: (_, [machine]) => findMachine(machine, "screen"),
  takesManyInputs: true,
  outputs: outputsOf,
});
