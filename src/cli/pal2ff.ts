import { CHART_OPTIONS, drawPalette } from "../convert/index.js";
import { readPalette } from "../convert/node.js";
import { namesFile } from "../io/files.js";
import { readAll } from "../io/input.js";
import { textOption } from "../io/options.js";
import { MAX_PALETTE_MIB } from "../palette/files/read.js";
import { loadChart } from "./shared/palette-file.js";
import { filesBeside, outputImage, PICTURE_OUTPUT } from "./shared/pictures.js";
import { defineTool, INPUT, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "draw a palette file as a picture one pixel high",
  examples: ["pal2ff < tiles.gpl | ff2pal --all --as md > tiles.pal"],
  options: {
    from: textOption("MACHINE", "read that machine's palette words"),
    ...CHART_OPTIONS,
    ...INPUT,
    ...PICTURE_OUTPUT,
  },
  async run(context, flags) {
    const name = namesFile(context.inputName) ? context.inputName : "standard input";
    const bytes = readAll(context.input(), name, MAX_PALETTE_MIB);
    const chart = await loadChart(context, flags);
    const colours = await readPalette(bytes, {
      machine: flags.from,
      name,
      chart,
      readFile: filesBeside(context.files, context.inputPath),
      ...context.warnings,
    });
    await outputImage(context, flags, drawPalette(colours));
  },
});
