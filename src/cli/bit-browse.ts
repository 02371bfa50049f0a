import { Option } from "commander";
import { MAX_BROWSED_MIB, writeBrowsePage } from "../browse/index.js";
import { namesFile } from "../io/files.js";
import { readAll } from "../io/input.js";
import type { Context, OutputOptions } from "./shared/context.js";
import { inputOption, outputOption } from "./shared/options.js";
import { search } from "./shared/search.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends OutputOptions {
  readonly input?: string;
  readonly machine?: string;
  readonly find: boolean;
}

function writePage(context: Context, flags: Flags): void {
  const name = namesFile(flags.input) ? flags.input : undefined;
  context.checkSparesInput(flags.output);
  // A page is one line of megabytes, which a terminal has no more use for than for binary data.
  context.write(flags, "binary", (sink) => {
    const bytes = readAll(context.input(), name ?? "the input", MAX_BROWSED_MIB);
    const regions = flags.find ? search(context, bytes, flags) : undefined;
    sink.write(writeBrowsePage(bytes, { name, regions }));
  });
}

export const tool: Tool = {
  summary: "write a web page that looks through a file for graphics",
  examples: ["bit-browse -i tiles.chr -o tiles.html"],
  define(program, context) {
    program
      .option("--machine <NAME>", "search only for this machine's formats")
      .addOption(new Option("--no-find", "do not search, and mark no regions").conflicts("machine"))
      .addOption(inputOption())
      .addOption(outputOption())
      .action((flags) => writePage(context, flags));
  },
  isSlow: true,
};
