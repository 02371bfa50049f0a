import { fail } from "../io/error.js";
import { readAll } from "../io/input.js";
import { parseInteger } from "../io/numbers.js";
import { type FlagsOf, textOption } from "../io/options.js";
import { PART_PLACES, readRomScreen } from "../rom/index.js";
import {
  DECODE_SCREEN_OPTIONS,
  decodeScreen,
  drawScreen,
  MAX_SCREEN_SIDE,
  PARTS,
  type ScreenFiles,
} from "../screens/index.js";
import type { Context } from "./shared/context.js";
import { loadChart } from "./shared/palette-file.js";
import { canStream, outputImage, PICTURE_OUTPUT } from "./shared/pictures.js";
import { plainRomIn } from "./shared/rom-file.js";
import {
  MACHINE_HELP,
  MAX_SCREEN_FILE_MIB,
  namedFiles,
  SCREEN_FILES,
} from "./shared/screen-options.js";
import { defineTool } from "./shared/tool.js";

const OPTIONS = {
  ...SCREEN_FILES,
  rom: textOption("FILE", "read the parts from their places in FILE"),
  ...PART_PLACES,
  ...DECODE_SCREEN_OPTIONS,
  ...PICTURE_OUTPUT,
};

type Flags = FlagsOf<typeof OPTIONS>;

function checkFiles(flags: Flags): void {
  const placed = PARTS.filter((part) => flags[`${part}At`] !== undefined);
  const twice = placed.find((part) => flags[part] !== undefined);
  if (twice) fail("usage", `give --${twice} or --${twice}-at, not both`);
  if (flags.rom === undefined && placed.length > 0)
    fail("usage", `--${placed[0]}-at is a place in a ROM; add --rom FILE`);
  const lacking = (["tiles", "map"] as const).find(
    (part) => flags[part] === undefined && !placed.includes(part),
  );
  if (!lacking) return;
  const flag = flags.rom === undefined ? `--${lacking} <FILE>` : `--${lacking}-at <OFFSET>`;
  fail("usage", `required option '${flag}' not specified; add it`);
}

function readFiles(context: Context, flags: Flags): ScreenFiles {
  const files = { tiles: new Uint8Array(), map: new Uint8Array() };
  for (const { part, path } of namedFiles(flags)) {
    const bytes =
      path === "-"
        ? readAll(context.input(), "standard input", MAX_SCREEN_FILE_MIB)
        : context.files.read(path, MAX_SCREEN_FILE_MIB);
    Object.assign(files, { [part]: bytes });
  }
  return files;
}

async function convert(context: Context, flags: Flags, operands: readonly string[]): Promise<void> {
  checkFiles(flags);
  const [width, height, machine] = operands;
  const side = (what: string, text: string): number => parseInteger(what, text, 8, MAX_SCREEN_SIDE);
  const given = {
    ...flags,
    machine,
    chart: await loadChart(context, flags),
    width: side("the width", width),
    height: /^auto$/i.test(height) ? ("auto" as const) : side("the height", height),
    ...context.warnings,
  };
  const loose = readFiles(context, flags);
  const { files, options } =
    flags.rom === undefined
      ? { files: loose, options: given }
      : readRomScreen(plainRomIn(context, flags.rom), given, loose);
  if (!canStream(flags)) return outputImage(context, flags, decodeScreen(files, options));
  context.write(flags, "binary", (sink) => drawScreen(files, options, sink));
}

export const tool = defineTool({
  summary: "convert tiles, a map and sub-palettes to farbfeld or PNG",
  examples: ["map2ff 256 auto snes4 --tiles s.chr --map s.map --palettes s.pal --png > s.png"],
  operands: {
    "<width>": "in pixels",
    "<height>": "in pixels, or auto to take all the map",
    "<machine>": MACHINE_HELP,
  },
  options: OPTIONS,
  run: convert,
  check: checkFiles,
});
