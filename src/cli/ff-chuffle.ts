import { shuffleChannels } from "../filters/index.js";
import { parseWord } from "./shared/operands.js";
import { colourTool } from "./shared/small-tool.js";
import type { Tool } from "./shared/tool.js";

const CHANNELS = ["red", "green", "blue", "alpha"];

export const tool: Tool = colourTool({
  summary: "shuffle the channels of a picture",
  examples: ["ff-chuffle b g r a -i hero.png -o swapped.png"],
  operands: Object.fromEntries(
    CHANNELS.map((name) => [`<${name}>`, `the input channel that becomes ${name}: r, g, b or a`]),
  ),
  prepare(names) {
    const from = names.map((name, i) => parseWord(`the source of ${CHANNELS[i]}`, name, CHANNELS));
    const order = from.map((channel) => CHANNELS[channel][0]).join("");
    return (input, sink) => shuffleChannels(input, sink, order);
  },
});
