import { crop } from "../filters/index.js";
import { parseCInteger } from "../io/numbers.js";
import { parseColour } from "../palette/colour.js";
import { CLEAR } from "../picture/rgba.js";
import { MAX_SIDE } from "../picture/size.js";
import { SIZE_OPERANDS } from "./shared/operands.js";
import { smallTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = smallTool({
  summary: "cut a rectangle from a picture, or give it a border",
  examples: [
    "png2ff < logo.png | ff-crop 8 16 32 32 > part.ff",
    "png2ff < hero.png | ff-crop -4 -4 24 24 ff00ff > framed.ff",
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
    const border = colour ? parseColour(colour) : CLEAR;
    return (context, sink) => crop(context.farbfeld(), sink, window, border);
  },
});
