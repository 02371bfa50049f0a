import { waveTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = waveTool(Math.cos, {
  summary: "draw a grey cosine wave",
  examples: ["ff-cosgen 128 64 4 -o stripes.png"],
});
