import { multiply } from "../filters/index.js";
import { combiningTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = combiningTool(multiply, {
  summary: "multiply two pictures",
  examples: ["ff-glow 16 | ff-mul -i hero.png -i - -o shaded.png"],
});
