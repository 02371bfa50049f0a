import { readAll } from "../io/input.js";
import { DECODE_LVGL_OPTIONS, decodeLvgl, isBinOfWrongLength } from "../lvgl/index.js";
import { checkNotMangled } from "../picture/files/mangled.js";
import { MAX_FILE_MIB } from "../picture/files/open.js";
import { outputImage, PICTURE_OUTPUT } from "./shared/pictures.js";
import { defineTool, INPUT, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "convert an image for LVGL to farbfeld or PNG",
  examples: ["lvgl2ff --png < hero.c > check.png"],
  options: { ...DECODE_LVGL_OPTIONS, ...INPUT, ...PICTURE_OUTPUT },
  async run(context, flags) {
    const bytes = readAll(context.input(), "the input", MAX_FILE_MIB);
    if (isBinOfWrongLength(bytes)) checkNotMangled(bytes, "the input");
    await outputImage(context, flags, decodeLvgl(bytes, { ...flags, ...context.warnings }));
  },
});
