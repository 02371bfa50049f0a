import { waveTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = waveTool(Math.sin, {
  summary: "draw a grey sine wave",
  examples: ["ff-singen 128 64 4 -o stripes.png"],
});
