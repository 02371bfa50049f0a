import { parseInteger } from "../io/numbers.js";
import type { FlagsOf } from "../io/options.js";
import { MAX_COUNT, QUANTIZE_OPTIONS, quantizing } from "../quantize/index.js";
import type { Context } from "./shared/context.js";
import { loadChart, loadPalette, shareChart } from "./shared/palette-file.js";
import {
  allowInPlace,
  checkIndicesSurvive,
  inputPicture,
  outputImage,
  PICTURE_INPUT,
  PICTURE_OUTPUT,
  wantsPng,
} from "./shared/pictures.js";
import { defineTool } from "./shared/tool.js";

const OPTIONS = { ...QUANTIZE_OPTIONS, ...PICTURE_INPUT, ...PICTURE_OUTPUT };
type Flags = FlagsOf<typeof OPTIONS>;

async function convert(context: Context, count: string | undefined, flags: Flags): Promise<void> {
  const charts = shareChart(
    context.files,
    await loadChart(context, flags),
    flags.palette,
    flags.machine,
  );
  const quantize = quantizing({
    ...flags,
    count: count === undefined ? undefined : parseInteger("the count", count, 1, MAX_COUNT),
    palette: await loadPalette(context, flags.palette, charts.forPalette),
    chart: charts.forMachine,
    ...context.warnings,
  });
  const png = wantsPng(flags);
  if (!flags.paletteOnly) allowInPlace(context, flags);
  const picture = await inputPicture(context);
  const result = quantize(picture.readImage(), png);
  if (!png && !flags.paletteOnly) checkIndicesSurvive(context, picture.indexed);
  await outputImage(context, flags, result);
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
