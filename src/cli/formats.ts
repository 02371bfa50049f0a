import { formatTable } from "../convert/index.js";
import { defineTool, OUTPUT, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "list the formats of bit2ff and ff2bit (as farbkit formats)",
  examples: ["farbkit formats"],
  options: OUTPUT,
  run: (context, flags) =>
    context.write(flags, "text", (sink) => sink.write(Buffer.from(formatTable()))),
});
