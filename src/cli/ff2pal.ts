import { coloursIn, paletteWriter } from "../convert/index.js";
import type { OutputOptions } from "./shared/context.js";
import { inputOption, outputOption } from "./shared/options.js";
import { inputPicture } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends OutputOptions {
  readonly as: string;
  readonly all?: boolean;
}

export const tool: Tool = {
  group: "Convert",
  summary: "write a picture's colours as a palette file",
  examples: ["ff2pal --as snes4 < hero.png > hero.pal"],
  define(program, context) {
    program
      .option("--as <KIND>", "hex, gpl, jasc, act, or a machine such as snes4", "hex")
      .option("--all", "write every pixel, repeats too")
      .addOption(inputOption())
      .addOption(outputOption())
      .action(async (flags: Flags) => {
        const { content, write } = paletteWriter(flags.as);
        const picture = await inputPicture(context);
        context.write(flags, content, (sink) => sink.write(write(coloursIn(picture, flags.all))));
      });
  },
};
