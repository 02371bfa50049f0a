import { FSGEN_OPTIONS, fsgenRuntime, generateServer } from "../embed/index.js";
import { defineTool, OUTPUT } from "./shared/tool.js";

export const tool = defineTool({
  summary: "generate a 9P file server from a description of its routes",
  examples: ["fsgen --main fb.fs > fb.c", "fsgen --runtime lib9p"],
  operands: { "[NAME.fs]": "the description; the C file exports Srv* getfs_NAME(void)" },
  options: { ...FSGEN_OPTIONS, ...OUTPUT },
  run: (context, flags, [file]) =>
    generateServer({ ...flags, file, ...context.warnings }, context.surroundings),
  runtime: fsgenRuntime,
});
