import { copyPicture, PICTURE_OUTPUT } from "./shared/pictures.js";
import { defineTool, INPUT, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "convert PNG to farbfeld",
  examples: ["png2ff < hero.png > hero.ff"],
  options: { ...INPUT, ...PICTURE_OUTPUT },
  run: copyPicture,
});
