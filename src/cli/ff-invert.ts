import { invertStream } from "../filters/index.js";
import { colourTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = colourTool({
  summary: "invert the colours of a picture",
  examples: ["png2ff < logo.png | ff-invert | ff2png > negative.png"],
  prepare: () => invertStream,
});
