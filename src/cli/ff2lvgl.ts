import { findLvglFormat, LVGL_OPTIONS, lvglEncoding } from "../lvgl/index.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import { ENCODER_OPTIONS, runEncoder } from "./shared/encoder.js";
import { pictureIn } from "./shared/pictures.js";
import { defineTool, type Tool } from "./shared/tool.js";

// LVGL takes an array of bytes, and no other type.
const { cType: _, ...OUTPUT_OPTIONS } = ENCODER_OPTIONS;

export const tool: Tool = defineTool({
  summary: "convert a picture to an image for LVGL 9",
  examples: [
    "ff2lvgl RGB565A8 --to-c hero < hero.png > hero.c",
    "ff2lvgl I4 < hero.png > hero.bin",
  ],
  operands: { "<format>": "I1 to I8, A1 to A8, L8, RGB565, RGB565A8, RGB888, ARGB8888 or another" },
  options: { ...LVGL_OPTIONS, ...SELECTION_OPTIONS, ...OUTPUT_OPTIONS },
  run: (context, flags, [format]) =>
    runEncoder(context, flags, () => {
      const convert = lvglEncoding({ ...flags, format, ...context.warnings });
      return {
        encode: async (source, name) =>
          convert((await pictureIn(context, source, name)).readImage()),
        raw: { content: "binary" },
      };
    }),
  check: (_, [format]) => findLvglFormat(format),
  takesManyInputs: true,
  outputs: ({ output, header }) => [output, header],
});
