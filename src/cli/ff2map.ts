import { openPalette } from "../convert/index.js";
import type { Sink } from "../io/bytes.js";
import { fail, readerHasGone } from "../io/error.js";
import type { Files } from "../io/files.js";
import { findMachine } from "../machines/find.js";
import { MAX_PALETTE_MIB } from "../palette/files/read.js";
import type { Palette } from "../palette/picture-colours.js";
import {
  type EncodedScreen,
  type EncodeScreenOptions,
  holdsWords,
  type ScreenFiles,
  screenEncoding,
} from "../screens/index.js";
import type { Context, OutputOptions } from "./shared/context.js";
import { ditherOption } from "./shared/dither-option.js";
import { inputOption, integerOption, outputOption } from "./shared/options.js";
import { chartFor, loadChart, splitSpec, takesChart } from "./shared/palette-file.js";
import { inputPicture, loadPicture } from "./shared/pictures.js";
import {
  addScreenFlags,
  MACHINE_HELP,
  MAX_FILE_MIB,
  namedFiles,
  type ScreenFlags,
} from "./shared/screen-options.js";
import type { Tool } from "./shared/tool.js";

interface Flags
  extends ScreenFlags,
    OutputOptions,
    Pick<EncodeScreenOptions, "pad" | "keepDuplicates" | "toC" | "lossy" | "dither" | "maxTiles"> {
  readonly flips: boolean;
  readonly usePalette?: string;
  readonly useTiles?: string;
  readonly priority?: string;
  readonly backdrop?: string;
  readonly stats?: boolean;
}

/** The machine's own words stay bytes, so that they come back as they are. A file may hold them unsaid. */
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
    useTiles: useTiles === undefined ? undefined : files.read(useTiles, MAX_FILE_MIB),
    addTiles: flags.tiles !== undefined || toC !== undefined,
    priority: priority === undefined ? undefined : await loadPicture(context, priority),
    // A header has all the parts, and a second map is one of them.
    attributes:
      flags.attributes !== undefined || (toC !== undefined && screen.attributes === "high bytes"),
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

export const tool: Tool = {
  summary: "convert a picture to tiles, a map and sub-palettes",
  examples: ["ff2map snes4 --tiles s.chr --map s.map --palettes s.pal < screen.png"],
  define(program, context) {
    // For --palette, commander would suggest --palettes, which overwrites that file.
    addScreenFlags(program.showSuggestionAfterError(false), false)
      .argument("<machine>", MACHINE_HELP)
      .option("--use-palette <[MACHINE:]FILE>", "take the sub-palettes, in order, from a file")
      .option("--backdrop <COLOUR>", "the colour for entry 0 of every sub-palette")
      .option("--no-flips", "keep mirrored tiles apart")
      .option("--use-tiles <FILE>", "start from these tiles, which keep their numbers")
      .option("--keep-duplicates", "store a tile for each place, in order")
      .option("--priority <PICTURE>", "set the priority bit where this mask is not black")
      .option("--pad", "take a picture that is not whole tiles or blocks")
      .option("--lossy", "change the picture as little as will make it fit")
      .addOption(ditherOption())
      .addOption(integerOption("--max-tiles <N>", "with --lossy, merge tiles down to N", 1))
      .option("--to-c <NAME>", "write all the parts as a C header")
      .option("--stats", "print the tiles and sub-palettes used, and their limits")
      .addOption(inputOption())
      .addOption(outputOption())
      .action((machine, flags) => convert(context, machine, flags));
  },
  check: (_, [machine]) => findMachine(machine, "screen"),
  outputs: ({ tiles, map, palettes, attributes, output }) => [
    tiles,
    map,
    palettes,
    attributes,
    output,
  ],
};
