import { openPalette } from "../convert/index.js";
import type { Sink } from "../io/bytes.js";
import { fail, readerHasGone } from "../io/error.js";
import type { Files } from "../io/files.js";
import { type FlagsOf, switchOption } from "../io/options.js";
import { findMachine } from "../machines/find.js";
import { MAX_PALETTE_MIB } from "../palette/files/read.js";
import type { Palette } from "../palette/picture-colours.js";
import {
  ENCODE_SCREEN_OPTIONS,
  type EncodedScreen,
  holdsWords,
  type ScreenFiles,
  screenEncoding,
} from "../screens/index.js";
import type { Context } from "./shared/context.js";
import { INPUT, OUTPUT } from "./shared/options.js";
import { chartFor, loadChart, splitSpec, takesChart } from "./shared/palette-file.js";
import { inputPicture, loadPicture } from "./shared/pictures.js";
import {
  MACHINE_HELP,
  MAX_SCREEN_FILE_MIB,
  namedFiles,
  SCREEN_FILES,
} from "./shared/screen-options.js";
import { defineTool, type Tool } from "./shared/tool.js";

const OPTIONS = {
  ...SCREEN_FILES,
  ...ENCODE_SCREEN_OPTIONS,
  stats: switchOption("print the tiles and sub-palettes used, and their limits"),
  ...INPUT,
  ...OUTPUT,
};

type Flags = FlagsOf<typeof OPTIONS>;

/**
 * A file of the machine's own palette words stays as bytes, so that each word is written back as it
 * was. Such a file is recognised even without `MACHINE:` before its name.
 */
function loadSubPalettes(
  files: Files,
  spec: string,
  own: string,
  chart?: Palette,
): Palette | Uint8Array {
  const { machine, name } = splitSpec(files, spec);
  const bytes = files.read(name, MAX_PALETTE_MIB);
  const isOwn = machine === undefined ? holdsWords(bytes) : machine.toLowerCase() === own;
  // Reading them here gives a fault the file's name.
  const colours = openPalette(bytes, { name, machine: isOwn ? own : machine, chart });
  return isOwn ? bytes : colours;
}

async function build(context: Context, machine: string, flags: Flags): Promise<EncodedScreen> {
  const { files, warnings } = context;
  const { usePalette, useTiles, priority, toC } = flags;
  const { name, screen } = findMachine(machine, "screen");
  const chart = loadChart(files, flags);
  const paletteChart = chartFor(files, usePalette, chart);
  const encode = screenEncoding({
    ...flags,
    machine,
    chart: paletteChart && !takesChart(name) ? undefined : chart,
    usePalette:
      usePalette === undefined ? undefined : loadSubPalettes(files, usePalette, name, paletteChart),
    useTiles: useTiles === undefined ? undefined : files.read(useTiles, MAX_SCREEN_FILE_MIB),
    addTiles: flags.tiles !== undefined || toC !== undefined,
    priority: priority === undefined ? undefined : await loadPicture(context, priority),
    // A header has all the parts, and a second map is one of them.
    attributes:
      flags.attributes !== undefined ||
      (toC !== undefined && screen.attributes?.followsMap === false),
    dropsPalettes: flags.palettes === undefined && toC === undefined,
    ...warnings,
  });
  return encode(await inputPicture(context));
}

interface Part {
  readonly part: keyof ScreenFiles | "header";
  readonly path: string;
}

/** Where each part goes. At most one has standard output, and none if the statistics need it. */
function partsOf(flags: Flags): Part[] {
  const { toC, output, stats } = flags;
  if (toC === undefined) {
    const lacking =
      flags.map === undefined ? "map" : (flags.tiles ?? flags.useTiles) === undefined && "tiles";
    if (lacking)
      fail(
        "usage",
        `required option '--${lacking} <FILE>' not specified; add it, or use --to-c NAME`,
      );
    if (output !== undefined)
      fail("usage", "-o names a C header; add --to-c NAME, or leave it out");
  }
  const header: Part[] = toC === undefined ? [] : [{ part: "header", path: output ?? "-" }];
  const parts = [...namedFiles(flags), ...header];
  const piped = parts
    .filter(({ path }) => path === "-")
    .map(({ part }) => (part === "header" ? "--to-c" : `--${part} -`));
  const [first, second] = [...(stats ? ["--stats"] : []), ...piped];
  if (second) fail("usage", `${first} and ${second} both write to standard output; name a file`);
  return parts;
}

/** A reader that leaves one pipe early must not keep the other files from being written. */
function toAnyReader(write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!readerHasGone(error)) throw error;
  }
}

function statistics({ usage: { tiles, palettes }, psnr }: EncodedScreen): string {
  const likeness =
    psnr === undefined ? "" : `PSNR: ${Number.isFinite(psnr) ? psnr.toFixed(2) : "inf"} dB\n`;
  return `tiles: ${tiles.used} of ${tiles.limit}\nsub-palettes: ${palettes.used} of ${palettes.limit}\n${likeness}`;
}

async function convert(context: Context, machine: string, flags: Flags): Promise<void> {
  const all = partsOf(flags);
  const piped = all.find(({ path }) => path === "-");
  const screen = await build(context, machine, flags);
  const content = piped?.part === "header" ? "text" : "binary";
  const files = all.filter((file) => file !== piped);
  const send = ({ part }: Part, sink: Sink): void => sink.write(screen[part] ?? new Uint8Array());
  context.files.replace(
    files.map(({ path }) => path),
    (sinks) => {
      for (const [i, file] of files.entries()) toAnyReader(() => send(file, sinks[i]));
      if (piped) toAnyReader(() => context.write({}, content, (sink) => send(piped, sink)));
      if (flags.stats) toAnyReader(() => context.print(statistics(screen)));
    },
  );
}

const defined = defineTool({
  summary: "convert a picture to tiles, a map and sub-palettes",
  examples: ["ff2map snes4 --tiles s.chr --map s.map --palettes s.pal < screen.png"],
  operands: { "<machine>": MACHINE_HELP },
  options: OPTIONS,
  run: (context, flags, [machine]) => convert(context, machine, flags),
  check: (_, [machine]) => findMachine(machine, "screen"),
  outputs: ({ tiles, map, palettes, attributes, output }) => [
    tiles,
    map,
    palettes,
    attributes,
    output,
  ],
});

export const tool: Tool = {
  ...defined,
  // For --palette, commander would suggest --palettes, which overwrites that file.
  define: (program, context) => defined.define(program.showSuggestionAfterError(false), context),
};
