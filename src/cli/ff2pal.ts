import { paletteWriter } from "../convert/index.js";
import { pictureColours } from "../palette/picture-colours.js";
import type { OutputOptions } from "./shared/context.js";
import { outputOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends OutputOptions {
  readonly as: string;
  readonly all?: boolean;
}

export const tool: Tool = {
  group: "Convert",
  summary: "write a picture's colours as a palette file",
  examples: ["png2ff < hero.png | ff2pal --as snes4 > hero.pal"],
  define(program, context) {
    program
      .option("--as <KIND>", "hex, gpl, jasc, act, or a machine such as snes4", "hex")
      .option("--all", "write every pixel, repeats too")
      .addOption(outputOption())
      .action((flags: Flags) => {
        const { content, write } = paletteWriter(flags.as);
        context.write(flags, content, (sink) =>
          sink.write(write(pictureColours(context.picture().runs(), "the picture", flags.all))),
        );
      });
  },
};
