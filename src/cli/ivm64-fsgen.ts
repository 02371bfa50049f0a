import { generateIvmfs, IVM64_FSGEN_OPTIONS, IVMFS_HEADERS } from "../embed/index.js";
import { defineTool } from "./shared/tool.js";

export const tool = defineTool({
  summary: "embed files in C as a read/write filesystem in RAM",
  examples: ["ivm64-fsgen -r assets > ivmfs.c", "ivm64-fsgen --cc cc -o ivmfs.o -r assets"],
  operands: { "[FILE...]": "files, links and directories, each added by itself" },
  options: IVM64_FSGEN_OPTIONS,
  run(context, flags, files) {
    const options = { ...flags, files, ...context.warnings };
    generateIvmfs(options, context.surroundings, context.input("text"));
  },
  runtime: () => IVMFS_HEADERS,
});
