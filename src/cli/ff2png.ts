import { writePng } from "../picture/files/png.js";
import type { OutputOptions } from "./shared/context.js";
import { outputOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = {
  group: "Convert",
  summary: "convert farbfeld to PNG, losing nothing",
  examples: ["bit2ff 128 auto nes < tiles.chr | ff2png > tiles.png"],
  define(program, context) {
    program.addOption(outputOption()).action(async (options: OutputOptions) => {
      const png = await writePng(context.picture().readImage());
      context.write(options, "binary", (sink) => sink.write(png));
    });
  },
};
