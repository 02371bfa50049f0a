import { sum } from "../filters/index.js";
import { combiningTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = combiningTool(sum, {
  summary: "add two pictures",
  examples: ["ff-color 16 16 0.2 0.2 0.2 0 | ff-add -i hero.png -i - -o lit.png"],
});
