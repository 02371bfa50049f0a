import { readAll } from "../io/input.js";
import { parseInteger } from "../io/numbers.js";
import { decodeScreen, drawScreen, MAX_SCREEN_SIDE, type ScreenFiles } from "../screens/index.js";
import type { Context } from "./shared/context.js";
import { outputOption } from "./shared/options.js";
import { loadChart } from "./shared/palette-file.js";
import { outputPng, type PngFlags, pngOption, wantsPng } from "./shared/pictures.js";
import {
  addScreenFlags,
  MACHINE_HELP,
  MAX_FILE_MIB,
  namedFiles,
  type ScreenFlags,
} from "./shared/screen-options.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends ScreenFlags, PngFlags {
  readonly clear?: boolean;
}

function readFiles(context: Context, flags: Flags): ScreenFiles {
  const files = { tiles: new Uint8Array(), map: new Uint8Array() };
  for (const { part, path } of namedFiles(flags)) {
    const bytes =
      path === "-"
        ? readAll(context.input(), "standard input", MAX_FILE_MIB)
        : context.files.read(path, MAX_FILE_MIB);
    Object.assign(files, { [part]: bytes });
  }
  return files;
}

async function convert(
  context: Context,
  width: string,
  height: string,
  machine: string,
  flags: Flags,
): Promise<void> {
  const side = (what: string, text: string): number => parseInteger(what, text, 8, MAX_SCREEN_SIDE);
  const options = {
    ...flags,
    machine,
    chart: loadChart(context.files, flags),
    width: side("the width", width),
    height: /^auto$/i.test(height) ? ("auto" as const) : side("the height", height),
    ...context.warnings,
  };
  context.files.checkSpares(
    flags.output,
    namedFiles(flags).map(({ path }) => path),
  );
  const files = readFiles(context, flags);
  if (wantsPng(context, flags)) return outputPng(context, flags, decodeScreen(files, options));
  context.write(flags, "binary", (sink) => drawScreen(files, options, sink));
}

export const tool: Tool = {
  summary: "convert tiles, a map and sub-palettes to farbfeld or PNG",
  examples: ["map2ff 256 auto snes4 --tiles s.chr --map s.map --palettes s.pal --png > s.png"],
  define(program, context) {
    addScreenFlags(program, true)
      .argument("<width>", "in pixels")
      .argument("<height>", "in pixels, or auto to take all the map")
      .argument("<machine>", MACHINE_HELP)
      .option("--clear", "draw entry 0 as transparent")
      .addOption(pngOption())
      .addOption(outputOption())
      .action((width, height, machine, flags) => convert(context, width, height, machine, flags));
  },
};
