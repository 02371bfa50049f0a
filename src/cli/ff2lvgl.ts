import { type EncodeLvglOptions, findLvglFormat, lvglEncoding } from "../lvgl/index.js";
import type { OutputOptions } from "./shared/context.js";
import { inputOption, outputOption } from "./shared/options.js";
import { inputPicture } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

type Flags = OutputOptions & Pick<EncodeLvglOptions, "toC" | "background">;

export const tool: Tool = {
  summary: "convert a picture to an image for LVGL 9",
  examples: [
    "ff2lvgl RGB565A8 --to-c hero < hero.png > hero.c",
    "ff2lvgl I4 < hero.png > hero.bin",
  ],
  define(program, context) {
    program
      .argument("<format>", "I1 to I8, A1 to A8, L8, RGB565, RGB565A8, RGB888, ARGB8888 or another")
      .option("--to-c <NAME>", "write C with the image NAME, and not a .bin")
      .option("--background <COLOUR>", "what a format with no alpha lays the picture over")
      .addOption(inputOption())
      .addOption(outputOption())
      .action(async (format: string, flags: Flags) => {
        const convert = lvglEncoding({ ...flags, format, ...context.warnings });
        const bytes = convert((await inputPicture(context)).readImage());
        context.write(flags, flags.toC === undefined ? "binary" : "text", (sink) =>
          sink.write(bytes),
        );
      });
  },
  check: (_, [format]) => findLvglFormat(format),
};
