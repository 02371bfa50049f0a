import type { EncodeOptions } from "../convert/index.js";
import { packing } from "../convert/index.js";
import { pump } from "../io/conversion.js";
import { findFormat } from "../machines/formats.js";
import { addCodecFlags, type CodecFlags } from "./shared/codec-options.js";
import type { Context } from "./shared/context.js";
import { parseEncoderOperands } from "./shared/encoder-arguments.js";
import { inputOption, integerOption, outputOption } from "./shared/options.js";
import { loadChart, loadPalette } from "./shared/palette-file.js";
import { inputPicture } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

type Flags = CodecFlags &
  Pick<
    EncodeOptions,
    | "indices"
    | "shades"
    | "nearest"
    | "transparent"
    | "background"
    | "toC"
    | "attribute"
    | "cType"
    | "toPython"
  >;

async function convert(
  context: Context,
  first: string,
  rest: string[],
  flags: Flags,
): Promise<void> {
  const { colours, ...operands } = parseEncoderOperands([first, ...rest], flags);
  const pack = packing(
    {
      ...flags,
      ...operands,
      palette: loadPalette(context.files, flags.palette, loadChart(context.files, flags)),
      ...context.warnings,
    },
    colours,
  );
  const content = (flags.toC ?? flags.toPython) === undefined ? "binary" : "text";
  const picture = await inputPicture(context);
  context.write(flags, content, (sink) => pump(pack(picture), picture.source, sink));
}

export const tool: Tool = {
  group: "Convert",
  summary: "convert a picture to headerless bit-packed graphics",
  examples: [
    "ff2bit nes < hero.png > hero.chr",
    "ff2bit ssd1306 --shades --to-c logo -i logo.png -o logo.h",
  ],
  define(program, context) {
    addCodecFlags(program)
      .usage(
        `[options] <format> [colour...]
       ff2bit [options] <default> <transparent> <format> <colour>...
       ff2bit [options] <tile width> <tile height> <plane map> <colour>...`,
      )
      .argument("<format>", "a name, a letter or a plane map: see farbkit formats")
      .argument(
        "[colour...]",
        "rrggbb[aa] or rrrrggggbbbb[aaaa] (default: the picture's own indices, or greys)",
      )
      .option("--indices", "take an indexed picture's low bits, whatever its sub-palettes")
      .option("--shades", "go by brightness")
      .option("--nearest", "use the nearest entry for any other colour")
      .addOption(integerOption("--transparent <N>", "the index for transparent pixels", 0, 255))
      .option("--background <COLOUR>", "what direct colour lays transparent pixels over")
      .option("--pad", "fill partial tiles, and those of each block, with index 0")
      .option("--to-c <NAME>", "write a C header with the array NAME")
      .option("--attribute <WORD>", "add a word such as PROGMEM to that array")
      .option("--c-type <TYPE>", "its elements: uint8_t, uint16_t or uint32_t")
      .option("--to-python <NAME>", "write a Python module with the bytearray NAME")
      .addOption(inputOption())
      .addOption(outputOption())
      .action((first, rest, flags) => convert(context, first, rest, flags));
  },
  check(flags, operands) {
    const { format } = parseEncoderOperands(operands, flags);
    if (typeof format === "string") findFormat(format);
  },
};
