import { fail } from "../io/error.js";
import { readAll } from "../io/input.js";
import { warnerOf } from "../io/wording.js";
import { kindOf } from "../picture/files/kinds.js";
import { MAX_FILE_MIB, openBytes } from "../picture/files/open.js";
import type { OutputOptions } from "./shared/context.js";
import { inputOption, outputOption } from "./shared/options.js";
import { outputFarbfeld } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

/** 2ff is for the other kinds, so to be given one here is likely a slip. */
function refuse(bytes: Uint8Array): never {
  if (bytes.length === 0) fail("read", "the input is empty; give a PNG file");
  if (kindOf(bytes) === "farbfeld")
    fail("read", "the input is farbfeld already, not PNG; use it as it is");
  fail("read", "the input is not PNG; use 2ff for other kinds of picture");
}

export const tool: Tool = {
  summary: "convert PNG to farbfeld",
  examples: ["png2ff < hero.png > hero.ff"],
  define(program, context) {
    program
      .addOption(inputOption())
      .addOption(outputOption())
      .action((options: OutputOptions) => {
        const bytes = readAll(context.input(), "the input", MAX_FILE_MIB);
        const picture = kindOf(bytes) === "PNG" && openBytes(bytes, warnerOf(context.warnings));
        outputFarbfeld(context, options, picture || refuse(bytes));
      });
  },
};
