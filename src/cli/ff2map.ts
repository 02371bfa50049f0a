import { openPalette } from "../convert/index.js";
import type { Sink } from "../io/bytes.js";
import { FarbkitError, readerHasGone } from "../io/error.js";
import type { Files } from "../io/files.js";
import { findMachine } from "../machines/find.js";
import { MAX_PALETTE_MIB } from "../palette/files/read.js";
import type { Palette } from "../palette/picture-colours.js";
import type { EncodedScreen } from "../screens/index.js";
import { holdsWords, screenEncoding } from "../screens/index.js";
import type { Context } from "./shared/context.js";
import { inputOption } from "./shared/options.js";
import { loadPalette } from "./shared/palette-file.js";
import { inputPicture } from "./shared/pictures.js";
import {
  addScreenFlags,
  MACHINE_HELP,
  namedFiles,
  type ScreenFlags,
} from "./shared/screen-options.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends ScreenFlags {
  readonly flips: boolean;
  readonly usePalette?: string;
  readonly backdrop?: string;
  readonly stats?: boolean;
}

/** As `loadPalette`, but a file may hold the words of `machine` without saying so. */
function loadSubPalettes(
  files: Files,
  spec: string | undefined,
  machine: string,
): Palette | undefined {
  const { name } = findMachine(machine, "screen");
  if (spec === undefined || !files.exists(spec)) return loadPalette(files, spec);
  const bytes = files.read(spec, MAX_PALETTE_MIB);
  return openPalette(bytes, { name: spec, machine: holdsWords(bytes) ? name : undefined });
}

async function build(context: Context, machine: string, flags: Flags): Promise<EncodedScreen> {
  const encode = screenEncoding({
    ...flags,
    machine,
    usePalette: loadSubPalettes(context.files, flags.usePalette, machine),
    attributes: flags.attributes !== undefined,
    dropsPalettes: flags.palettes === undefined,
    ...context.warnings,
  });
  return encode(await inputPicture(context));
}

/** A reader that leaves one pipe early must not keep the other files from being written. */
function toAnyReader(write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!readerHasGone(error)) throw error;
  }
}

function statistics({ usage: { tiles, palettes } }: EncodedScreen): string {
  return `tiles: ${tiles.used} of ${tiles.limit}\nsub-palettes: ${palettes.used} of ${palettes.limit}\n`;
}

async function convert(context: Context, machine: string, flags: Flags): Promise<void> {
  const all = namedFiles(flags);
  const piped = all.find(({ path }) => path === "-");
  if (piped && flags.stats) {
    throw new FarbkitError(
      "usage",
      `--stats and --${piped.part} - both write to standard output; name a file`,
    );
  }
  const screen = await build(context, machine, flags);
  const files = all.filter((file) => file !== piped);
  const send = ({ part }: (typeof all)[number], sink: Sink): void =>
    sink.write(screen[part] ?? new Uint8Array());
  context.files.replace(
    files.map(({ path }) => path),
    (sinks) => {
      for (const [i, file] of files.entries()) toAnyReader(() => send(file, sinks[i]));
      if (piped) toAnyReader(() => context.write({}, "binary", (sink) => send(piped, sink)));
      if (flags.stats) toAnyReader(() => context.print(statistics(screen)));
    },
  );
}

export const tool: Tool = {
  group: "Convert",
  summary: "convert a picture to tiles, a map and sub-palettes",
  examples: ["ff2map snes4 --tiles s.chr --map s.map --palettes s.pal < screen.png"],
  define(program, context) {
    // For --palette, commander would suggest --palettes, which overwrites that file.
    addScreenFlags(program.showSuggestionAfterError(false))
      .argument("<machine>", MACHINE_HELP)
      .option("--use-palette <[MACHINE:]FILE>", "take the sub-palettes, in order, from a file")
      .option("--backdrop <COLOUR>", "the colour for entry 0 of every sub-palette")
      .option("--no-flips", "keep mirrored tiles apart")
      .option("--stats", "print the tiles and sub-palettes used, and their limits")
      .addOption(inputOption())
      .action((machine, flags) => convert(context, machine, flags));
  },
  check: (_, [machine]) => findMachine(machine, "screen"),
  outputs: ({ tiles, map, palettes, attributes }) => [tiles, map, palettes, attributes],
};
