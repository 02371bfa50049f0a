import { readPalette } from "../convert/index.js";
import type { Sink } from "../io/bytes.js";
import { FarbkitError, readerHasGone } from "../io/error.js";
import type { Files } from "../io/files.js";
import { findMachine } from "../machines/find.js";
import { MAX_PALETTE_MIB } from "../palette/files/read.js";
import type { Rgba } from "../picture/rgba.js";
import type { EncodedScreen } from "../screens/index.js";
import { buildScreen, holdsWords } from "../screens/index.js";
import type { Context } from "./shared/context.js";
import { loadPalette } from "./shared/palette-file.js";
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
function loadSubPalettes(files: Files, spec: string, machine: string): Promise<Rgba[]> {
  const { name } = findMachine(machine, "screen");
  if (!files.exists(spec)) return loadPalette(files, spec);
  const bytes = files.read(spec, MAX_PALETTE_MIB);
  return readPalette(bytes, { name: spec, machine: holdsWords(bytes) ? name : undefined });
}

async function build(context: Context, machine: string, flags: Flags): Promise<EncodedScreen> {
  const { usePalette: spec } = flags;
  return buildScreen(() => context.picture(), {
    ...flags,
    machine,
    usePalette:
      spec === undefined ? undefined : await loadSubPalettes(context.files, spec, machine),
    attributes: flags.attributes !== undefined,
    ...context.warnings,
  });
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
  summary: "convert farbfeld to tiles, a map and sub-palettes",
  examples: ["png2ff < screen.png | ff2map snes4 --tiles s.chr --map s.map --palettes s.pal"],
  define(program, context) {
    addScreenFlags(program)
      .argument("<machine>", MACHINE_HELP)
      .option("--use-palette <[MACHINE:]FILE>", "take the sub-palettes, in order, from a file")
      .option("--backdrop <COLOUR>", "the colour for entry 0 of every sub-palette")
      .option("--no-flips", "keep mirrored tiles apart")
      .option("--stats", "print the tiles and sub-palettes used, and their limits")
      .action((machine, flags) => convert(context, machine, flags));
  },
};
