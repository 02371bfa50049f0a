import { PICTURE_OPTIONS, pictureReading } from "../convert/node.js";
import { readAll } from "../io/input.js";
import { MAX_FILE_MIB } from "../picture/files/open.js";
import { allowInPlace, filesBeside, outputImage, PICTURE_OUTPUT } from "./shared/pictures.js";
import { defineTool, INPUT, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "convert a picture of any common kind to farbfeld, and scale it",
  examples: ["2ff --cover 160x128 < photo.jpg | ff2bit rgb565be > photo.bin"],
  options: { ...PICTURE_OPTIONS, ...INPUT, ...PICTURE_OUTPUT },
  async run(context, flags) {
    const readFile = filesBeside(context.files, context.inputPath);
    const read = pictureReading({ ...flags, readFile, ...context.warnings });
    allowInPlace(context, flags);
    await outputImage(
      context,
      flags,
      await read(readAll(context.input(), "the input", MAX_FILE_MIB)),
    );
  },
});
