import { generateLlfs, LLFS_RUNTIME, MKLLFS_OPTIONS } from "../embed/index.js";
import { fail } from "../io/error.js";
import { defineTool, OUTPUT } from "./shared/tool.js";

export const tool = defineTool({
  summary: "embed a directory in C as a read-only filesystem",
  examples: ["mkllfs assets llfs_data.c", "mkllfs --runtime ."],
  operands: {
    "[DIRECTORY]": "the files to embed, with those in its subfolders",
    "[OUTPUT.c]": "the same as -o",
  },
  options: { ...MKLLFS_OPTIONS, ...OUTPUT },
  run(context, flags, [directory, named]) {
    if (named !== undefined && flags.output !== undefined) {
      fail("usage", "the output is named twice; give either OUTPUT.c or -o");
    }
    const output = named ?? flags.output;
    generateLlfs({ ...flags, directory, output, ...context.warnings }, context.surroundings);
  },
  runtime: () => LLFS_RUNTIME,
  outputs: ({ output }, [, named]) => [named ?? output],
});
