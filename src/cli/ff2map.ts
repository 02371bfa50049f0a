import { openPalette, picturePalette } from "../convert/node.js";
import { utf8 } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { type FlagsOf, switchOption } from "../io/options.js";
import { printable } from "../io/text.js";
import { findMachine } from "../machines/find.js";
import { MAX_PALETTE_MIB } from "../palette/files/read.js";
import type { Palette } from "../palette/picture-colours.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import {
  holdsWords,
  SCREEN_OPTIONS,
  type ScreenAsset,
  screenEncoding,
  withSecondMap,
} from "../screens/index.js";
import type { Context } from "./shared/context.js";
import {
  ENCODER_OPTIONS,
  type EncoderCommand,
  type RawOutput,
  runEncoder,
} from "./shared/encoder.js";
import { loadChart, shareChart, splitSpec } from "./shared/palette-file.js";
import { filesBeside, pictureIn, withPicture } from "./shared/pictures.js";
import {
  MACHINE_HELP,
  MAX_SCREEN_FILE_MIB,
  namedFiles,
  SCREEN_FILES,
} from "./shared/screen-options.js";
import { defineTool, type Tool } from "./shared/tool.js";

const OPTIONS = {
  ...SCREEN_FILES,
  ...SCREEN_OPTIONS,
  stats: switchOption("print the tiles and sub-palettes used, and their limits"),
  ...SELECTION_OPTIONS,
  ...ENCODER_OPTIONS,
};
type Flags = FlagsOf<typeof OPTIONS>;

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

function checkRawFiles({ tiles, map, useTiles, output }: Flags): void {
  const lacking = map === undefined ? "map" : (tiles ?? useTiles) === undefined && "tiles";
  if (lacking)
    fail(
      "usage",
      `required option '--${lacking} <FILE>' not specified; add it, or use --to-c NAME`,
    );
  if (output !== undefined)
    fail("usage", "-o names a C header or the like; add --to-c NAME, or leave it out");
}

function statistics(
  { usage: { tiles, palettes }, psnr }: ScreenAsset,
  picture?: string,
): Uint8Array {
  const lines = [
    `tiles: ${tiles.used} of ${tiles.limit}`,
    `sub-palettes: ${palettes.used} of ${palettes.limit}`,
    ...(psnr === undefined ? [] : [`PSNR: ${Number.isFinite(psnr) ? psnr.toFixed(2) : "inf"} dB`]),
  ];
  const prefix = picture === undefined ? "" : `${printable(picture)}: `;
  return utf8(lines.map((line) => `${prefix}${line}\n`).join(""));
}

/** `reused` has the files that a part was read from, in the form in which it is written. */
function rawOutputs(
  flags: Flags,
  reused: Readonly<Record<string, string | undefined>>,
): RawOutput<ScreenAsset>[] {
  const files = namedFiles(flags).map(
    ({ part, path }): RawOutput<ScreenAsset> => ({
      flag: path === "-" ? `--${part} -` : `--${part}`,
      path,
      content: "binary",
      rewrites: reused[part] === undefined ? undefined : { file: reused[part] },
      bytesOf: ({ parts }) => parts.find(({ name }) => name === part)?.bytes ?? new Uint8Array(),
    }),
  );
  if (!flags.stats) return files;
  return [
    { flag: "--stats", path: "-", content: "text", canJoin: true, bytesOf: statistics },
    ...files,
  ];
}

async function prepare(
  context: Context,
  flags: Flags,
  word: string,
  asSource: boolean,
): Promise<EncoderCommand<ScreenAsset>> {
  const { files } = context;
  const { usePalette, useTiles, priority } = flags;
  if (!asSource) checkRawFiles(flags);
  const machine = findMachine(word, "screen").name;
  const charts = shareChart(files, await loadChart(context, flags), usePalette, machine);
  const options = {
    ...flags,
    machine,
    chart: charts.forMachine,
    usePalette:
      usePalette === undefined
        ? undefined
        : await loadSubPalettes(context, usePalette, machine, charts.forPalette),
    useTiles: useTiles === undefined ? undefined : files.read(useTiles, MAX_SCREEN_FILE_MIB),
    addTiles: flags.tiles !== undefined || asSource,
    priority:
      priority === undefined
        ? undefined
        : await withPicture(context, priority, (mask) => mask.readImage()),
    attributes: flags.attributes === undefined ? undefined : true,
    dropsPalettes: flags.palettes === undefined && !asSource,
    ...context.warnings,
  };
  const convert = screenEncoding(asSource ? withSecondMap(options) : options);
  const hasWords = usePalette !== undefined && options.usePalette instanceof Uint8Array;
  const palettes = hasWords ? splitSpec(files, usePalette).name : undefined;
  return {
    encode: async (source, name) => convert(await pictureIn(context, source, name)),
    others: rawOutputs(flags, { tiles: useTiles, palettes }),
  };
}

export const tool: Tool = defineTool({
  summary: "convert a picture to tiles, a map and sub-palettes",
  examples: ["ff2map snes4 --tiles s.chr --map s.map --palettes s.pal < screen.png"],
  operands: { "<machine>": MACHINE_HELP },
  options: OPTIONS,
  // For --palette, the suggestion would be --palettes, which overwrites that file.
  suggestsFlags: false,
  run: (context, flags, [machine]) =>
    runEncoder(context, flags, (asSource) => prepare(context, flags, machine, asSource)),
  check: (_, [machine]) => findMachine(machine, "screen"),
  takesManyInputs: true,
  outputs: (flags) => [...namedFiles(flags).map(({ path }) => path), flags.output, flags.header],
});
