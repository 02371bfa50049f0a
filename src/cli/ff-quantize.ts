import { parseInteger } from "../io/numbers.js";
import { type FlagsOf, switchOption } from "../io/options.js";
import { writeImage } from "../picture/in-memory.js";
import { MAX_COUNT, QUANTIZE_OPTIONS, quantizing } from "../quantize/index.js";
import type { Context } from "./shared/context.js";
import { INPUT, OUTPUT } from "./shared/options.js";
import { chartFor, loadChart, loadPalette, takesChart } from "./shared/palette-file.js";
import { checkIndicesSurvive, inputPicture, outputPng, wantsPng } from "./shared/pictures.js";
import { defineTool } from "./shared/tool.js";

const OPTIONS = {
  ...QUANTIZE_OPTIONS,
  png: switchOption("write PNG, which keeps the indices, and not farbfeld"),
  ...INPUT,
  ...OUTPUT,
};

type Flags = FlagsOf<typeof OPTIONS>;

async function convert(context: Context, count: string | undefined, flags: Flags): Promise<void> {
  const { files } = context;
  const chart = loadChart(files, flags);
  const paletteChart = chartFor(files, flags.palette, chart);
  const quantize = quantizing({
    ...flags,
    count: count === undefined ? undefined : parseInteger("the count", count, 1, MAX_COUNT),
    palette: loadPalette(files, flags.palette, paletteChart),
    chart: paletteChart && !takesChart(flags.machine) ? undefined : chart,
    ...context.warnings,
  });
  const png = wantsPng(context, flags);
  const picture = await inputPicture(context);
  const result = quantize(picture.readImage(), png);
  if (png) return outputPng(context, flags, result);
  if (!flags.paletteOnly) checkIndicesSurvive(context, picture, "use --png to keep them");
  context.write(flags, "binary", (sink) => writeImage(result, sink));
}

export const tool = defineTool({
  summary: "reduce a picture to few colours, or to a machine's",
  examples: [
    "2ff --fit 128x64 < photo.jpg | ff-quantize --machine ssd1306 --dither atkinson | ff2bit ssd1306 --to-c photo > photo.h",
    "2ff --cover 256x224 < photo.jpg | ff-quantize --machine snes4 --png > photo.png",
    "ff2bit snes4 < photo.png > photo.chr",
  ],
  operands: { "[count]": `1 to ${MAX_COUNT} colours (default: the most allowed)` },
  options: OPTIONS,
  run: (context, flags, [count]) => convert(context, count, flags),
  isSlow: true,
});
