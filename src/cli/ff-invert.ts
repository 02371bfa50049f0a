import { invertStream } from "../filters/index.js";
import { colourTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = colourTool({
  summary: "invert the colours of a picture",
  examples: ["ff-invert -i logo.png -o negative.png"],
  prepare: () => invertStream,
});
