import { subtract } from "../filters/index.js";
import { combiningTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = combiningTool(subtract, {
  summary: "subtract one picture from another",
  examples: ["ff-color 16 16 0.2 0.2 0.2 0 | ff-sub -i hero.png -i - -o dim.png"],
});
