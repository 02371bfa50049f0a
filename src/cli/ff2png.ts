import type { OutputOptions } from "./shared/context.js";
import { inputOption, outputOption } from "./shared/options.js";
import { outputPng } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = {
  summary: "convert farbfeld to PNG, losing nothing",
  examples: ["2ff --fit 64x64 < photo.jpg | ff2png > small.png"],
  define(program, context) {
    program
      .addOption(inputOption())
      .addOption(outputOption())
      .action((flags: OutputOptions) => outputPng(context, flags, context.farbfeld().readImage()));
  },
};
