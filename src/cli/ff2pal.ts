import { coloursIn, paletteWriter } from "../convert/index.js";
import type { OutputOptions } from "./shared/context.js";
import { inputOption, outputOption } from "./shared/options.js";
import { type ChartFlags, chartOption, loadChart } from "./shared/palette-file.js";
import { inputPicture } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends OutputOptions, ChartFlags {
  readonly as: string;
  readonly all?: boolean;
}

export const tool: Tool = {
  summary: "write a picture's colours as a palette file",
  examples: ["ff2pal --as snes4 < hero.png > hero.pal"],
  define(program, context) {
    program
      .option("--as <KIND>", "hex, gpl, jasc, act, or a machine such as snes4", "hex")
      .option("--all", "write every pixel, repeats too")
      .addOption(chartOption())
      .addOption(inputOption())
      .addOption(outputOption())
      .action(async (flags: Flags) => {
        const chart = loadChart(context.files, flags);
        const { content, write } = paletteWriter({ as: flags.as, chart, ...context.warnings });
        const picture = await inputPicture(context);
        context.write(flags, content, (sink) => sink.write(write(coloursIn(picture, flags.all))));
      });
  },
};
