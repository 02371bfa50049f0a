import { drawWave, MAX_STEPS } from "../../filters/index.js";
import { parseInteger } from "../../io/numbers.js";
import { parseSize, SIZE_OPERANDS } from "./operands.js";
import { ffTool } from "./small-tool.js";
import type { Tool } from "./tool.js";

export function waveTool(
  wave: (angle: number) => number,
  help: Pick<Tool, "summary" | "examples">,
): Tool {
  return ffTool({
    ...help,
    operands: { ...SIZE_OPERANDS, "<steps>": "periods from left to right" },
    prepare([width, height, steps]) {
      const size = parseSize(width, height);
      const periods = parseInteger("the number of steps", steps, 1, MAX_STEPS);
      return (_, sink) => drawWave(sink, size, periods, wave);
    },
  });
}
