import { parseInteger } from "../io/numbers.js";
import { writeImage } from "../picture/in-memory.js";
import { MAX_COUNT, type QuantizeOptions, quantizing } from "../quantize/index.js";
import type { Context } from "./shared/context.js";
import { ditherOption } from "./shared/dither-option.js";
import { inputOption, outputOption } from "./shared/options.js";
import {
  type ChartFlags,
  chartFor,
  chartOption,
  loadChart,
  loadPalette,
  takesChart,
} from "./shared/palette-file.js";
import {
  checkIndicesSurvive,
  inputPicture,
  outputPng,
  type PngFlags,
  pngOption,
  wantsPng,
} from "./shared/pictures.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends PngFlags, ChartFlags, Omit<QuantizeOptions, "palette" | "chart"> {
  readonly palette?: string;
}

async function convert(context: Context, count: string | undefined, flags: Flags): Promise<void> {
  const { files } = context;
  const chart = loadChart(files, flags);
  const paletteChart = chartFor(files, flags.palette, chart);
  const quantize = quantizing({
    ...flags,
    count: count === undefined ? undefined : parseInteger("the count", count, 1, MAX_COUNT),
    palette: loadPalette(files, flags.palette, paletteChart),
    chart: paletteChart && !takesChart(flags.machine) ? undefined : chart,
  });
  const png = wantsPng(context, flags);
  const picture = await inputPicture(context);
  const result = quantize(picture.readImage(), png);
  if (png) return outputPng(context, flags, result);
  if (!flags.paletteOnly) checkIndicesSurvive(context, picture, "use --png to keep them");
  context.write(flags, "binary", (sink) => writeImage(result, sink));
}

export const tool: Tool = {
  summary: "reduce a picture to few colours, or to a machine's",
  examples: [
    "2ff --fit 128x64 < photo.jpg | ff-quantize --machine ssd1306 --dither atkinson | ff2bit ssd1306 --to-c photo > photo.h",
    "2ff --cover 256x224 < photo.jpg | ff-quantize --machine snes4 --png > photo.png",
    "ff2bit snes4 < photo.png > photo.chr",
  ],
  define(program, context) {
    program
      .argument("[count]", `1 to ${MAX_COUNT} colours (default: the most allowed)`)
      .option("--palette <[MACHINE:]FILE>", "use only colours of a palette file or a picture")
      .option("--machine <NAME>", "use only what a format holds and its machine shows")
      .addOption(chartOption())
      .addOption(ditherOption().default("none"))
      .option("--palette-only", "write just the result's colours, transparent first")
      .addOption(pngOption())
      .addOption(inputOption())
      .addOption(outputOption())
      .action((count, flags) => convert(context, count, flags));
  },
  isSlow: true,
};
