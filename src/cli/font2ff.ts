import { DRAW_FONT_OPTIONS, fontDrawing } from "../fonts/index.js";
import { findInputs } from "../io/inputs.js";
import { charsFrom, FONT_INPUT, fontIn, fontsIn } from "./shared/fonts.js";
import { outputImage, PICTURE_OUTPUT } from "./shared/pictures.js";
import { defineTool, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "draw a font as a sheet of cells, or a line of text",
  examples: [
    "font2ff --size 8 --cell 8x8 --range 0x20-0x7f -i pixel.ttf -o font.png",
    "font2ff --size 24 --text 'Game over' -i pixel.ttf -o over.png",
  ],
  options: { ...DRAW_FONT_OPTIONS, ...PICTURE_OUTPUT, ...FONT_INPUT },
  async run(context, flags) {
    const draw = fontDrawing({
      ...flags,
      charsFrom: charsFrom(context, flags.charsFrom),
      ...context.warnings,
    });
    const inputs = findInputs(context.files, context.inputNames, "listed");
    const fonts = inputs
      ? await fontsIn(context, inputs)
      : [await fontIn(context, context.input(), "the input")];
    await outputImage(context, flags, draw(fonts));
  },
  takesManyInputs: true,
});
