import { copyPicture, PICTURE_INPUT, PICTURE_OUTPUT } from "./shared/pictures.js";
import { defineTool, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "convert farbfeld to PNG, losing nothing",
  examples: ["2ff --fit 64x64 < photo.jpg | ff2png > small.png"],
  options: { ...PICTURE_INPUT, ...PICTURE_OUTPUT },
  run: (context, flags) => copyPicture(context, { ...flags, png: true }),
});
