import { type FsgenOptions, fsgenRuntime, generateServer } from "../embed/index.js";
import { outputOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = {
  summary: "generate a 9P file server from a description of its routes",
  examples: ["fsgen --main fb.fs > fb.c", "fsgen --runtime lib9p"],
  define(program, context) {
    program
      .argument("[NAME.fs]", "the description; the C file exports Srv* getfs_NAME(void)")
      .option("--main", "add an entry point: 9P on stdin and stdout, or a service with -s")
      .option("--runtime <DIR>", "write a small lib9p for Unix into DIR")
      .addOption(outputOption())
      .action((file: string | undefined, flags: FsgenOptions) =>
        generateServer({ ...flags, file, ...context.warnings }, context.surroundings),
      );
  },
  runtime: fsgenRuntime,
};
