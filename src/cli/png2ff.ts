import { copyPicture, PICTURE_INPUT, PICTURE_OUTPUT } from "./shared/pictures.js";
import { defineTool, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "convert PNG to farbfeld",
  examples: ["png2ff < hero.png > hero.ff"],
  options: { ...PICTURE_INPUT, ...PICTURE_OUTPUT },
  run: copyPicture,
});
