import { type Flip, rotating } from "../filters/index.js";
import { inputOption, outputOption } from "./shared/options.js";
import { inputPicture, outputImage, type PngFlags, pngOption } from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends PngFlags {
  readonly flip?: string;
}

export const tool: Tool = {
  summary: "turn a picture by quarter turns, and flip it",
  examples: ["ff-rotate 90 < logo.png | ff2bit mono --shades > logo.bin"],
  define(program, context) {
    program
      .argument("<degrees>", "0, 90, 180 or 270, clockwise")
      .option("--flip <h|v>", "then swap left and right (h), or top and bottom (v)")
      .addOption(pngOption())
      .addOption(inputOption())
      .addOption(outputOption())
      .action(async (degrees: string, flags: Flags) => {
        const rotate = rotating(degrees, flags.flip?.toLowerCase() as Flip | undefined);
        await outputImage(context, flags, rotate((await inputPicture(context)).readImage()));
      });
  },
  check: (_, [degrees]) => rotating(degrees),
};
