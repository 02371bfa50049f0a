import { correctGamma, USUAL_GAMMA } from "../filters/index.js";
import { fail } from "../io/error.js";
import { decimal } from "../io/numbers.js";
import { quote } from "../io/text.js";
import { colourTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

function parseGamma(text: string): number {
  const gamma = decimal(text);
  if (gamma > 0 && Number.isFinite(gamma)) return gamma;
  fail("usage", `the gamma is ${quote(text)}; give a number over 0, such as 2.2`);
}

export const tool: Tool = colourTool({
  summary: "correct the gamma of a picture",
  examples: ["ff-gamma 1.8 -i hero.png -o lighter.png"],
  operands: { "[gamma]": `over 1 lightens, under 1 darkens (default: ${USUAL_GAMMA})` },
  prepare([text]) {
    const gamma = text === undefined ? USUAL_GAMMA : parseGamma(text);
    return (input, sink) => correctGamma(input, sink, gamma);
  },
});
