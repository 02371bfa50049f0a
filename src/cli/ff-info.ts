import type { OutputOptions } from "./shared/context.js";
import { parseWord } from "./shared/operands.js";
import { inputOption, outputOption } from "./shared/options.js";
import { inputPicture } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

const SIDES = ["width", "height"] as const;

export const tool: Tool = {
  summary: "print the width and height of a picture",
  examples: ["ff-info < logo.png"],
  define(program, context) {
    program
      .argument("[side]", "w for the width alone, or h for the height")
      .addOption(inputOption())
      .addOption(outputOption())
      .action(async (side: string | undefined, flags: OutputOptions) => {
        const sides = side === undefined ? SIDES : [SIDES[parseWord("the side", side, SIDES)]];
        const size = await inputPicture(context);
        const line = `${sides.map((name) => size[name]).join(" ")}\n`;
        context.write(flags, "text", (sink) => sink.write(Buffer.from(line)));
      });
  },
};
