import { readPicture } from "../convert/index.js";
import { hasSignature } from "../io/bytes.js";
import { fail } from "../io/failure.js";
import { readAll } from "../io/input.js";
import { MAGIC, PNG_MAGIC } from "../picture/files/farbfeld.js";
import { MAX_FILE_MIB } from "../picture/files/open.js";
import { writeImage } from "../picture/in-memory.js";
import type { OutputOptions } from "./shared/context.js";
import { outputOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

/** 2ff is for the other kinds, so to be given one here is likely a slip. */
function checkPng(bytes: Uint8Array): void {
  if (hasSignature(bytes, PNG_MAGIC)) return;
  if (bytes.length === 0) fail("read", "the input is empty; give a PNG file");
  if (hasSignature(bytes, MAGIC))
    fail("read", "the input is farbfeld already, not PNG; use it as it is");
  fail("read", "the input is not PNG; use 2ff for other kinds of picture");
}

export const tool: Tool = {
  group: "Convert",
  summary: "convert PNG to farbfeld",
  examples: ["png2ff < hero.png > hero.ff"],
  define(program, context) {
    program.addOption(outputOption()).action(async (options: OutputOptions) => {
      const bytes = readAll(context.input(), "the input", MAX_FILE_MIB);
      checkPng(bytes);
      const image = await readPicture(bytes, { upright: false });
      context.write(options, "binary", (sink) => writeImage(image, sink));
    });
  },
};
