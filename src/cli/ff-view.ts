import { draw, hasDirectColour, MAX_COLUMNS, type ViewOptions } from "../view/index.js";
import type { OutputOptions } from "./shared/context.js";
import { inputOption, integerOption, outputOption } from "./shared/options.js";
import { inputPicture } from "./shared/pictures.js";
import type { Surroundings } from "./shared/surroundings.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends OutputOptions {
  readonly width?: number;
}

function terminalOf({ environment, terminalWidth }: Surroundings): ViewOptions {
  const { COLUMNS = "" } = environment;
  return {
    columns: /^[1-9]\d*$/.test(COLUMNS) ? Number(COLUMNS) : terminalWidth(),
    trueColour: hasDirectColour(environment),
  };
}

export const tool: Tool = {
  summary: "draw a picture in the terminal",
  examples: ["bit2ff 128 auto nes < tiles.chr | ff-view"],
  define(program, context) {
    program
      .addOption(integerOption("--width <N>", "scale to N characters, up or down", 1, MAX_COLUMNS))
      .addOption(inputOption())
      .addOption(outputOption())
      .action(async (flags: Flags) => {
        const image = (await inputPicture(context)).readImage();
        const options = { ...terminalOf(context.surroundings), width: flags.width };
        context.write(flags, "text", (sink) => draw(image, options, sink));
      });
  },
};
