import { compress, decompress, findMethod, METHODS } from "../compress/index.js";
import { readAll } from "../io/input.js";
import type { OutputOptions } from "./shared/context.js";
import { inputOption, outputOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends OutputOptions {
  readonly decompress?: boolean;
}

/** More than a method packs, since a stream may have the rest of a ROM after it. */
const MAX_INPUT_MIB = 64;

const METHOD_LIST = METHODS.map(({ name, description }) => name.padEnd(13) + description);

export const tool: Tool = {
  summary: "compress or decompress data as consoles do",
  examples: [
    "bit-compress lz10 < tiles.chr > tiles.lz",
    "bit-compress -d lz10 < tiles.lz | cmp - tiles.chr",
  ],
  define(program, context) {
    program
      .argument("<method>", METHOD_LIST.join("\n"))
      .option("-d, --decompress", "unpack a stream, and ignore what follows it")
      .addOption(inputOption())
      .addOption(outputOption())
      .action((method: string, flags: Flags) => {
        const { name } = findMethod(method);
        context.write(flags, "binary", (sink) => {
          const input = readAll(context.input(), "the input", MAX_INPUT_MIB);
          sink.write(flags.decompress ? decompress(input, name).data : compress(input, name));
        });
      });
  },
  check: (_, [method]) => findMethod(method),
  isSlow: true,
};
