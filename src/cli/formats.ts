import { formatTable } from "../convert/index.js";
import type { OutputOptions } from "./shared/context.js";
import { outputOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = {
  summary: "list the formats of bit2ff and ff2bit (as farbkit formats)",
  examples: ["farbkit formats"],
  define(program, context) {
    program.addOption(outputOption()).action((flags: OutputOptions) => {
      context.write(flags, "text", (sink) => sink.write(Buffer.from(formatTable())));
    });
  },
};
