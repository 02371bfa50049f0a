import { generateIvmfs, IVMFS_HEADERS, type Ivm64FsgenOptions } from "../embed/index.js";
import { excludeOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

export const tool: Tool = {
  summary: "embed files in C as a read/write filesystem in RAM",
  examples: ["ivm64-fsgen -r assets > ivmfs.c", "ivm64-fsgen --cc cc -o ivmfs.o -r assets"],
  define(program, context) {
    program
      .argument("[FILE...]", "files, links and directories, each added by itself")
      .option("-r, --recursive", "add what is in each directory too")
      .option(
        "--files-from <LIST>",
        "add the paths in LIST, one a line; - is standard input",
        (list, earlier: string[] = []) => [...earlier, list],
      )
      .option("--null", "zero bytes end the paths in LIST")
      .addOption(excludeOption())
      .option("-o, --output <FILE>", "write the data alone as an object; C if FILE ends in .c")
      .option("--cc <COMPILER>", "make that an ELF object of COMPILER's, not an ivm64 one")
      .option("--runtime <DIR>", "write dirent.h, for newlib on a bare board, into DIR")
      .action((files: string[], flags: Ivm64FsgenOptions) => {
        const options = { ...flags, files, ...context.warnings };
        generateIvmfs(options, context.surroundings, context.input("text"));
      });
  },
  runtime: () => IVMFS_HEADERS,
};
