import { drawGlow } from "../filters/index.js";
import { parseInteger } from "../io/numbers.js";
import { MAX_SIDE } from "../picture/size.js";
import { drawingTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = drawingTool({
  summary: "draw a round white glow on black",
  examples: ["ff-glow 64 -o glow.png"],
  operands: { "<size>": "the width and the height, in pixels" },
  prepare([size]) {
    const side = parseInteger("the size", size, 1, MAX_SIDE);
    return (sink) => drawGlow(sink, side);
  },
});
