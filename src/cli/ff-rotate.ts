import { type Flip, rotating } from "../filters/index.js";
import { textOption } from "../io/options.js";
import {
  allowInPlace,
  inputPicture,
  outputImage,
  PICTURE_INPUT,
  PICTURE_OUTPUT,
} from "./shared/pictures.js";
import { defineTool, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "turn a picture by quarter turns, and flip it",
  examples: ["ff-rotate 90 < logo.png | ff2bit mono --shades > logo.bin"],
  operands: { "<degrees>": "0, 90, 180 or 270, clockwise" },
  options: {
    flip: textOption("h|v", "then swap left and right (h), or top and bottom (v)"),
    ...PICTURE_INPUT,
    ...PICTURE_OUTPUT,
  },
  async run(context, flags, [degrees]) {
    const rotate = rotating(degrees, flags.flip?.toLowerCase() as Flip | undefined);
    allowInPlace(context, flags);
    await outputImage(context, flags, rotate((await inputPicture(context)).readImage()));
  },
  check: (_, [degrees]) => rotating(degrees),
});
