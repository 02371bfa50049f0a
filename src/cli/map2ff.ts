import { fail } from "../io/error.js";
import { readAll } from "../io/input.js";
import { parseInteger } from "../io/numbers.js";
import type { FlagsOf } from "../io/options.js";
import {
  DECODE_SCREEN_OPTIONS,
  decodeScreen,
  drawScreen,
  MAX_SCREEN_SIDE,
  type ScreenFiles,
} from "../screens/index.js";
import type { Context } from "./shared/context.js";
import { loadChart } from "./shared/palette-file.js";
import { outputImage, PICTURE_OUTPUT, wantsPng } from "./shared/pictures.js";
import {
  MACHINE_HELP,
  MAX_SCREEN_FILE_MIB,
  namedFiles,
  SCREEN_FILES,
} from "./shared/screen-options.js";
import { defineTool } from "./shared/tool.js";

const OPTIONS = {
  ...SCREEN_FILES,
  ...DECODE_SCREEN_OPTIONS,
  ...PICTURE_OUTPUT,
};

type Flags = FlagsOf<typeof OPTIONS>;

function checkFiles(flags: Flags): void {
  const lacking = (["tiles", "map"] as const).find((part) => flags[part] === undefined);
  if (lacking) fail("usage", `required option '--${lacking} <FILE>' not specified; add it`);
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
  const options = {
    ...flags,
    machine,
    chart: await loadChart(context, flags),
    width: side("the width", width),
    height: /^auto$/i.test(height) ? ("auto" as const) : side("the height", height),
    ...context.warnings,
  };
  const files = readFiles(context, flags);
  if (wantsPng(flags)) return outputImage(context, flags, decodeScreen(files, options));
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
