import type { FlagsOf } from "../io/options.js";
import { checkLvglOutput, findLvglFormats, LVGL_OPTIONS, lvglEncoding } from "../lvgl/index.js";
import type { Asset } from "../output/index.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import { checkSheetOptions } from "../picture/sheet.js";
import type { Context } from "./shared/context.js";
import { ENCODER_OPTIONS, type EncoderCommand, runEncoder } from "./shared/encoder.js";
import { asksForFrames, FRAMES, frameEncoder, useOfInputs } from "./shared/frames.js";
import { pictureIn } from "./shared/pictures.js";
import { defineTool, type Tool } from "./shared/tool.js";

// LVGL takes an array of bytes, and no other type.
const { cType: _, ...OUTPUT_OPTIONS } = ENCODER_OPTIONS;

const OPTIONS = { ...LVGL_OPTIONS, ...FRAMES, ...SELECTION_OPTIONS, ...OUTPUT_OPTIONS };

function prepare(
  context: Context,
  flags: FlagsOf<typeof OPTIONS>,
  format: string,
): EncoderCommand<Asset> {
  const options = { ...flags, format, ...context.warnings };
  checkLvglOutput(options);
  checkSheetOptions(flags);
  const convert = lvglEncoding({ ...options, cell: undefined, gap: undefined, margin: undefined });
  const raw = { content: "binary" } as const;
  if (asksForFrames(flags))
    return { ...frameEncoder(context, flags, convert), raw, frames: "separable" };
  return {
    encode: async (source, name) => convert((await pictureIn(context, source, name)).readImage()),
    raw,
  };
}

export const tool: Tool = defineTool({
  summary: "convert a picture to an image for LVGL",
  examples: [
    "ff2lvgl RGB565A8 --to-c hero < hero.png > hero.c",
    "ff2lvgl I4 < hero.png > hero.bin",
  ],
  operands: { "<format>": "I1 to I8, A1 to A8, L8, RGB565, RGB565A8, RGB888, ARGB8888 or another" },
  options: OPTIONS,
  run: (context, flags, [format]) =>
    runEncoder(context, flags, () => prepare(context, flags, format), useOfInputs(flags)),
  // In a rule, a version that is a placeholder comes as empty text.
  check: ({ lvgl }, [format]) => String(lvgl) === "" || findLvglFormats(format, lvgl),
  takesManyInputs: true,
  mayNumberFrames: asksForFrames,
  outputs: ({ output, header }) => [output, header],
});
