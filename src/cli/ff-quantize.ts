import { fail } from "../io/error.js";
import { namesFile } from "../io/files.js";
import { parseInteger } from "../io/numbers.js";
import type { FlagsOf } from "../io/options.js";
import { findFormat, machineOf } from "../machines/find.js";
import type { Image } from "../picture/image.js";
import {
  drawInks,
  hasAlphaOf,
  MAX_COUNT,
  QUANTIZE_OPTIONS,
  quantizing,
} from "../quantize/index.js";
import type { Context } from "./shared/context.js";
import { loadChart, loadPalette, shareChart } from "./shared/palette-file.js";
import {
  allowInPlace,
  checkIndicesSurvive,
  contentOf,
  inputPicture,
  outputImage,
  outputKind,
  PICTURE_INPUT,
  PICTURE_OUTPUT,
  type PictureFlags,
  pictureFile,
} from "./shared/pictures.js";
import { PREVIEW } from "./shared/preview.js";
import { defineTool } from "./shared/tool.js";

const OPTIONS = { ...QUANTIZE_OPTIONS, ...PREVIEW, ...PICTURE_INPUT, ...PICTURE_OUTPUT };
type Flags = FlagsOf<typeof OPTIONS>;

/** Writes all the pictures or none. */
async function outputTogether(
  context: Context,
  pictures: readonly (readonly [PictureFlags, Image])[],
): Promise<void> {
  const named: [path: string, file: Uint8Array][] = [];
  let piped: Uint8Array | undefined;
  for (const [flags, image] of pictures) {
    context.checkOutput(flags.output, contentOf(flags));
    const file = await pictureFile(context, flags, image);
    if (namesFile(flags.output)) named.push([flags.output, file]);
    else piped = file;
  }
  context.files.replace(
    named.map(([path]) => path),
    (sinks) => {
      for (const [i, [, file]] of named.entries()) sinks[i].write(file);
    },
  );
  if (piped) context.surroundings.output.write(piped);
}

function warnOfAlphaForFrame(context: Context, machine: string | undefined, image: Image): void {
  if (machine === undefined || !machineOf(findFormat(machine)).inks || !hasAlphaOf(image, 0))
    return;
  context.warn(
    "the picture has transparency, so the BMP has 32 bits a pixel, and photo frames read only 24; put 2ff --background ffffff in front",
  );
}

async function convert(context: Context, count: string | undefined, flags: Flags): Promise<void> {
  const charts = shareChart(
    context.files,
    await loadChart(context, flags),
    flags.palette,
    flags.machine,
  );
  const { machine, output, preview } = flags;
  if (preview !== undefined && !namesFile(preview) && !namesFile(output))
    fail("usage", "-o and --preview both write to standard output; name a file");
  const inks = await loadPalette(context, flags.inks);
  const quantize = quantizing({
    ...flags,
    inks,
    count: count === undefined ? undefined : parseInteger("the count", count, 1, MAX_COUNT),
    palette: await loadPalette(context, flags.palette, charts.forPalette),
    chart: charts.forMachine,
    ...context.warnings,
  });
  const png = outputKind(flags) === "PNG";
  if (!flags.paletteOnly) allowInPlace(context, flags);
  const picture = await inputPicture(context);
  const result = quantize(picture.readImage(), png);
  if (!png && !flags.paletteOnly) checkIndicesSurvive(context, picture.indexed);
  if (outputKind(flags) === "BMP") warnOfAlphaForFrame(context, machine, result);
  if (preview === undefined) return outputImage(context, flags, result);
  // Any warning about the inks has been given already.
  const shown = drawInks(result, { machine, inks, onWarning() {} });
  await outputTogether(context, [
    [flags, result],
    [{ output: preview }, shown],
  ]);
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
  outputs: ({ output, preview }) => [output, preview],
  isSlow: true,
});
