import { fail } from "../io/error.js";
import { namesFile } from "../io/files.js";
import { quote } from "../io/text.js";
import { runPipelineIn } from "./farbkit-run/pipeline.js";
import { defineTool, INPUT, type Tool } from "./shared/tool.js";

const plain: Tool = defineTool({
  summary: "run a pipeline in one process, in any shell (as farbkit run)",
  examples: ['farbkit run "2ff --cover 64x64 -i photo.jpg | ff2bit rgb565 -o photo.bin"'],
  operands: { "<pipeline>": "farbkit's commands joined by |, all in one pair of quotes" },
  options: INPUT,
  async run(context, _, [pipeline, ...extra]) {
    const stray = pipeline.startsWith("-") ? pipeline : extra.at(0);
    if (stray !== undefined)
      fail(
        "usage",
        `${quote(stray)} is outside the pipeline; put all of it in one pair of quotes, as in farbkit run "A -i FILE | B -o FILE"`,
      );
    const { surroundings, inputName } = context;
    const source = namesFile(inputName) ? inputName : undefined;
    context.status = await runPipelineIn(surroundings, pipeline, source);
  },
});

/** Words after the pipeline are let through, so that `run` can say that the quotes are missing. */
export const tool: Tool = {
  ...plain,
  define(program, context) {
    plain.define(program.allowUnknownOption().allowExcessArguments(), context);
  },
};
