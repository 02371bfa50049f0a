import { restrip } from "../filters/index.js";
import { fail } from "../io/error.js";
import { parseCInteger } from "../io/numbers.js";
import { MAX_SIDE } from "../picture/size.js";
import { movingTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

function parseTileSide(what: string, text: string): number {
  return (
    parseCInteger(what, text, -MAX_SIDE, MAX_SIDE) ||
    fail("usage", `${what} is 0; give a number of pixels, or -N for an Nth of the picture`)
  );
}

export const tool: Tool = movingTool({
  summary: "change the number of tiles in a row of a sheet",
  examples: ["bit2ff 8 auto nes < tiles.chr | ff-strip 8 8 16 > sheet.ff"],
  operands: {
    "<tile-width>": "in pixels; if negative, it divides the picture's width",
    "<tile-height>": "in pixels; if negative, it divides the picture's height",
    "<per-row>": "tiles in a row of the result",
  },
  prepare([width, height, count]) {
    const tile = {
      width: parseTileSide("the tile width", width),
      height: parseTileSide("the tile height", height),
    };
    const perRow = parseCInteger("the number of tiles in a row", count, 1, MAX_SIDE);
    return { move: (input, sink) => restrip(input, sink, tile, perRow) };
  },
});
