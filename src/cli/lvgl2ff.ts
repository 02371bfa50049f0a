import { readAll } from "../io/input.js";
import { type DecodeLvglOptions, decodeLvgl } from "../lvgl/index.js";
import { MAX_FILE_MIB } from "../picture/files/open.js";
import { defineOption, inputOption, outputOption } from "./shared/options.js";
import { outputImage, type PngFlags, pngOption } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = {
  summary: "convert an image for LVGL 9 to farbfeld or PNG",
  examples: ["lvgl2ff --png < hero.c > check.png"],
  define(program, context) {
    program
      .option("--from-c <NAME>", "the image to read, where C source has several")
      .addOption(defineOption())
      .addOption(pngOption())
      .addOption(inputOption())
      .addOption(outputOption())
      .action(async (flags: PngFlags & DecodeLvglOptions) => {
        const bytes = readAll(context.input(), "the input", MAX_FILE_MIB);
        await outputImage(context, flags, decodeLvgl(bytes, { ...flags, ...context.warnings }));
      });
  },
};
