import { cropStream } from "../filters/index.js";
import { parseCInteger } from "../io/numbers.js";
import { parseColour } from "../palette/colour.js";
import { MAX_SIDE } from "../picture/size.js";
import { SIZE_OPERANDS } from "./shared/operands.js";
import { movingTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = movingTool({
  summary: "cut a rectangle from a picture, or give it a border",
  examples: [
    "ff-crop 8 16 32 32 -i logo.png -o part.png",
    "ff-crop -4 -4 24 24 ff00ff -i hero.png -o framed.png",
  ],
  operands: {
    "<x>": "the rectangle's left edge, which may be negative",
    "<y>": "the rectangle's top edge, which may be negative",
    ...SIZE_OPERANDS,
    "[border]": "rrggbb[aa] or rrrrggggbbbb[aaaa] (default: transparent)",
  },
  prepare([x, y, width, height, colour]) {
    const window = {
      x: parseCInteger("x", x, -MAX_SIDE, MAX_SIDE),
      y: parseCInteger("y", y, -MAX_SIDE, MAX_SIDE),
      width: parseCInteger("the width", width, 0, MAX_SIDE),
      height: parseCInteger("the height", height, 0, MAX_SIDE),
    };
    return {
      move: (input, sink, border) => cropStream(input, sink, window, border),
      border: colour ? parseColour(colour) : undefined,
    };
  },
});
