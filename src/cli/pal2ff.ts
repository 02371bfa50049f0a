import { drawPalette, readPalette } from "../convert/index.js";
import { namesFile } from "../io/files.js";
import { readAll } from "../io/input.js";
import { MAX_PALETTE_MIB } from "../palette/files/read.js";
import { writeImage } from "../picture/in-memory.js";
import type { OutputOptions } from "./shared/context.js";
import { inputOption, outputOption } from "./shared/options.js";
import { type ChartFlags, chartOption, loadChart } from "./shared/palette-file.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends OutputOptions, ChartFlags {
  readonly from?: string;
}

export const tool: Tool = {
  summary: "draw a palette file as a picture one pixel high",
  examples: ["pal2ff < tiles.gpl | ff2pal --all --as md > tiles.pal"],
  define(program, context) {
    program
      .option("--from <MACHINE>", "read that machine's palette words")
      .addOption(chartOption())
      .addOption(inputOption())
      .addOption(outputOption())
      .action(async (flags: Flags) => {
        const name = namesFile(context.inputName) ? context.inputName : "standard input";
        const bytes = readAll(context.input(), name, MAX_PALETTE_MIB);
        const chart = loadChart(context.files, flags);
        const colours = await readPalette(bytes, { machine: flags.from, name, chart });
        context.write(flags, "binary", (sink) => writeImage(drawPalette(colours), sink));
      });
  },
};
