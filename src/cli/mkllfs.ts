import { generateLlfs, LLFS_RUNTIME, type MkllfsOptions } from "../embed/index.js";
import { fail } from "../io/error.js";
import { excludeOption, outputOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = {
  summary: "embed a directory in C as a read-only filesystem",
  examples: ["mkllfs assets llfs_data.c", "mkllfs --runtime ."],
  define(program, context) {
    program
      .argument("[DIRECTORY]", "the files to embed, with those in its subfolders")
      .argument("[OUTPUT.c]", "the same as -o")
      .addOption(excludeOption())
      .option("--runtime <DIR>", "write llfs.h and llfs.c into DIR")
      .addOption(outputOption())
      .action((directory: string | undefined, named: string | undefined, flags: MkllfsOptions) => {
        if (named !== undefined && flags.output !== undefined) {
          fail("usage", "the output is named twice; give either OUTPUT.c or -o");
        }
        const output = named ?? flags.output;
        generateLlfs({ ...flags, directory, output, ...context.warnings }, context.surroundings);
      });
  },
  runtime: () => LLFS_RUNTIME,
  outputs: ({ output }, [, named]) => [named ?? output],
};
