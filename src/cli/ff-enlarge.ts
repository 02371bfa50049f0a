import { enlargeStream } from "../filters/index.js";
import { parseCInteger } from "../io/numbers.js";
import { MAX_SIDE } from "../picture/size.js";
import { movingTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = movingTool({
  summary: "enlarge a picture by repeating its pixels",
  examples: ["ff-enlarge 8 -i hero.png -o large.png"],
  operands: { "[x]": "times as wide (default: 2)", "[y]": "times as high (default: x)" },
  prepare([x = "2", y = x]) {
    const across = parseCInteger("the x factor", x, 1, MAX_SIDE);
    const down = parseCInteger("the y factor", y, 1, MAX_SIDE);
    return { move: (input, sink) => enlargeStream(input, sink, across, down) };
  },
});
