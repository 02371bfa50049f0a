import { imageUnpacking, unpacking } from "../convert/index.js";
import { pump } from "../io/conversion.js";
import { parseCInteger } from "../io/numbers.js";
import { findFormat } from "../machines/formats.js";
import { MAX_SIDE } from "../picture/size.js";
import { addCodecFlags, type CodecFlags, paletteFor } from "./shared/codec-options.js";
import type { Context } from "./shared/context.js";
import { defineOption, inputOption, integerOption, outputOption } from "./shared/options.js";
import { outputPng, type PngFlags, pngOption, wantsPng } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends CodecFlags, PngFlags {
  readonly offset?: number;
  readonly length?: number;
  readonly fromC?: string;
  readonly define?: string[];
}

async function convert(
  context: Context,
  width: string,
  height: string,
  format: string,
  colours: string[],
  flags: Flags,
): Promise<void> {
  const options = {
    ...flags,
    width: parseCInteger("the width", width, 0, MAX_SIDE),
    height: /^auto$/i.test(height)
      ? ("auto" as const)
      : parseCInteger("the height", height, 0, MAX_SIDE),
    format,
    palette: paletteFor(context.files, flags, format),
    ...context.warnings,
  };
  const content = flags.fromC === undefined ? "binary" : "text";
  if (wantsPng(context, flags))
    return outputPng(context, flags, imageUnpacking(options, colours)(context.input(content)));
  const conversion = unpacking(options, colours);
  context.write(flags, "binary", (sink) => pump(conversion, context.input(content), sink));
}

export const tool: Tool = {
  summary: "convert headerless bit-packed graphics to farbfeld or PNG",
  examples: [
    "bit2ff 128 auto nes --png < tiles.chr > tiles.png",
    "bit2ff 8 8 F8 000000 F06060 8080A0 FFFFFF < tiles.chr > tile.ff",
  ],
  define(program, context) {
    addCodecFlags(program)
      .argument("<width>", "in pixels")
      .argument("<height>", "in pixels, or auto to take all the input")
      .argument("<format>", "a name, a letter or a plane map: see farbkit formats")
      .argument("[colour...]", "rrggbb[aa] or rrrrggggbbbb[aaaa] (default: greys)")
      .addOption(integerOption("--offset <N>", "skip N bytes of input"))
      .addOption(integerOption("--length <N>", "then take only N bytes", 1))
      .option("--pad", "fill short input with zero bytes, and allow partial tiles")
      .option("--from-c <NAME>", "read the array NAME from C, XBM or Python source")
      .addOption(defineOption())
      .addOption(pngOption())
      .addOption(inputOption())
      .addOption(outputOption())
      .action((width, height, format, colours, flags) =>
        convert(context, width, height, format, colours, flags),
      );
  },
  check: (_, [, , format]) => findFormat(format),
};
