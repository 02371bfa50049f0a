import type { Place } from "../codec/window.js";
import { type EncodeOptions, MAX_ROM_MIB, packing } from "../convert/index.js";
import { pump } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { namesFile } from "../io/files.js";
import { findFormat } from "../machines/formats.js";
import { patching } from "../rom/index.js";
import { addCodecFlags, type CodecFlags, paletteFor } from "./shared/codec-options.js";
import type { Context } from "./shared/context.js";
import { parseEncoderOperands } from "./shared/encoder-arguments.js";
import { inputOption, integerOption, outputOption } from "./shared/options.js";
import { inputPicture } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

type Flags = CodecFlags &
  Place & { readonly patch?: string } & Pick<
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

async function patchFile(
  context: Context,
  name: string,
  patch: ReturnType<typeof patching>,
  { output = name }: Flags,
): Promise<void> {
  const file = context.files.read(name, MAX_ROM_MIB);
  const { bytes, repairedChecksum } = patch(file, await inputPicture(context));
  // A file that is left alone keeps its time, so make rebuilds nothing.
  if (output === name && bytes.equals(file)) return;
  context.write({ output }, "binary", (sink) => sink.write(bytes));
  if (repairedChecksum)
    context.complain(`repaired the checksum of ${namesFile(output) ? output : "the ROM"}`);
}

async function convert(
  context: Context,
  first: string,
  rest: string[],
  flags: Flags,
): Promise<void> {
  const { colours, ...operands } = parseEncoderOperands([first, ...rest], flags);
  const palette = paletteFor(context.files, flags, operands.format);
  const options = { ...flags, ...operands, palette, ...context.warnings };
  const { patch, offset, length } = flags;
  if (patch !== undefined) {
    if (offset === undefined) fail("usage", "a patch needs a place; add --offset N");
    return patchFile(context, patch, patching({ ...options, offset }, colours), flags);
  }
  if ((offset ?? length) !== undefined)
    fail("usage", "--offset and --length are a place in a file; add --patch FILE");
  const pack = packing(options, colours);
  const content = (flags.toC ?? flags.toPython) === undefined ? "binary" : "text";
  const picture = await inputPicture(context);
  context.write(flags, content, (sink) => pump(pack(picture), picture.source, sink));
}

export const tool: Tool = {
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
      .option("--patch <FILE>", "write into FILE, or into a copy of it that -o names")
      .addOption(integerOption("--offset <N>", "where the graphics start in that file"))
      .addOption(integerOption("--length <N>", "how many bytes they take, if they are raw", 1))
      .addOption(inputOption())
      .addOption(outputOption())
      .action((first, rest, flags) => convert(context, first, rest, flags));
  },
  check(flags, operands) {
    const { format } = parseEncoderOperands(operands, flags);
    if (typeof format === "string") findFormat(format);
  },
};
