import { namesFile } from "../io/files.js";
import { runPipelineIn } from "./farbkit-run/pipeline.js";
import { defineTool, INPUT, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "run a pipeline in one process, in any shell (as farbkit run)",
  examples: ['farbkit run "2ff --cover 64x64 -i photo.jpg | ff2bit rgb565 -o photo.bin"'],
  operands: { "<pipeline>": "farbkit's commands joined by |, all in one pair of quotes" },
  options: INPUT,
  async run(context, _, [pipeline]) {
    const { surroundings, inputName } = context;
    const source = namesFile(inputName) ? inputName : undefined;
    context.status = await runPipelineIn(surroundings, pipeline, source);
  },
});
