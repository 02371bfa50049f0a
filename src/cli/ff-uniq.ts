import { dropRepeatedTiles } from "../filters/index.js";
import { parseCInteger } from "../io/numbers.js";
import { MAX_SIDE } from "../picture/size.js";
import { movingTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = movingTool({
  summary: "drop repeated tiles from a vertical strip",
  examples: ["ff-strip 8 8 1 --png -i logo.png | ff-uniq 8 -o unique.png"],
  operands: { "<tile-height>": "in pixels" },
  prepare([height]) {
    const tileHeight = parseCInteger("the tile height", height, 1, MAX_SIDE);
    return { move: (input, sink) => dropRepeatedTiles(input, sink, tileHeight) };
  },
});
