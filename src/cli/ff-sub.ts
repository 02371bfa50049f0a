import { subtract } from "../filters/index.js";
import { combiningTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = combiningTool(subtract, {
  summary: "subtract one picture from another",
  examples: ["{ png2ff < hero.png; ff-color 16 16 0.2 0.2 0.2 0; } | ff-sub > dim.ff"],
});
