import { parseWord } from "./shared/operands.js";
import { smallTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

const SIDES = ["width", "height"] as const;

export const tool: Tool = smallTool({
  summary: "print the width and height of a picture",
  examples: ["png2ff < logo.png | ff-info"],
  operands: { "[side]": "w for the width alone, or h for the height" },
  content: "text",
  prepare([side]) {
    const sides = side === undefined ? SIDES : [SIDES[parseWord("the side", side, SIDES)]];
    return (context, sink) => {
      const size = context.picture();
      sink.write(Buffer.from(`${sides.map((name) => size[name]).join(" ")}\n`));
    };
  },
});
