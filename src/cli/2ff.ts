import { type PictureOptions, pictureReading } from "../convert/index.js";
import { readAll } from "../io/input.js";
import { parseColour } from "../palette/colour.js";
import { MAX_FILE_MIB } from "../picture/files/open.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import type { Context, OutputOptions } from "./shared/context.js";
import { inputOption, integerOption, outputOption, sizeOption } from "./shared/options.js";
import { outputFarbfeld } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

async function convert(context: Context, flags: PictureOptions & OutputOptions): Promise<void> {
  const read = pictureReading({ ...flags, ...context.warnings });
  const image = await read(readAll(context.input(), "the input", MAX_FILE_MIB));
  outputFarbfeld(context, flags, indexedReaderOf(image));
}

export const tool: Tool = {
  summary: "convert a picture of any common kind to farbfeld, and scale it",
  examples: ["2ff --cover 160x128 < photo.jpg | ff2bit rgb565be > photo.bin"],
  define(program, context) {
    program
      .addOption(sizeOption("--fit <WxH>", "scale into this box, and pad to its size"))
      .addOption(sizeOption("--cover <WxH>", "scale to fill this box, and crop").conflicts("fit"))
      .option("--pixelated", "scale with hard edges and no new colours")
      .option("--background <COLOUR>", "what shows in padding and transparency", parseColour)
      .addOption(integerOption("--frame <N>", "take this frame or page, counting from 0"))
      .option("--frames", "take every frame, as a strip from top to bottom")
      .addOption(inputOption())
      .addOption(outputOption())
      .action((flags) => convert(context, flags));
  },
};
