import { drawColour } from "../filters/index.js";
import { fail } from "../io/error.js";
import { decimal } from "../io/numbers.js";
import { quote } from "../io/text.js";
import { fromUnit } from "../picture/rgba.js";
import { parseSize, SIZE_OPERANDS } from "./shared/operands.js";
import { drawingTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

function parseUnit(what: string, text: string): number {
  const value = decimal(text);
  if (value >= 0 && value <= 1) return value;
  fail("usage", `${what} is ${quote(text)}; give a number from 0 to 1, such as 0.5`);
}

export const tool: Tool = drawingTool({
  summary: "draw a picture of one colour",
  examples: ["ff-color 16 16 1 0.6 0 -o orange.png"],
  operands: {
    ...SIZE_OPERANDS,
    "<red>": "from 0 to 1",
    "<green>": "from 0 to 1",
    "<blue>": "from 0 to 1",
    "[alpha]": "from 0, clear, to 1, opaque (default: 1)",
  },
  prepare([width, height, red, green, blue, alpha = "1"]) {
    const size = parseSize(width, height);
    const colour = fromUnit({
      r: parseUnit("red", red),
      g: parseUnit("green", green),
      b: parseUnit("blue", blue),
      a: parseUnit("alpha", alpha),
    });
    return (sink) => drawColour(sink, size, colour);
  },
});
