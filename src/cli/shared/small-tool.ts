// The small filters. Each has operands, and no flags but those for its input and output. Its
// `prepare` checks the operands before any file is touched, and returns the work.

import {
  combine,
  drawWave,
  MAX_STEPS,
  moveIndices,
  type Operation,
  type PixelMover,
} from "../../filters/index.js";
import type { Sink } from "../../io/bytes.js";
import { EXIT_STATUS, fail } from "../../io/error.js";
import { namesFile } from "../../io/files.js";
import { parseInteger } from "../../io/numbers.js";
import { listOption } from "../../io/options.js";
import type { PixelReader } from "../../picture/reader.js";
import { CLEAR, type Rgba } from "../../picture/rgba.js";
import { SELECTION_OPTIONS } from "../../picture/selection.js";
import type { Context } from "./context.js";
import { parseSize, SIZE_OPERANDS } from "./operands.js";
import {
  allowInPlace,
  inputPicture,
  outputDrawing,
  outputImage,
  PICTURE_INPUT,
  PICTURE_OUTPUT,
  pictureIn,
  withPicture,
} from "./pictures.js";
import { defineTool, type Tool } from "./tool.js";

type Help = Pick<Tool, "summary" | "examples">;

interface SmallTool<Work> extends Help {
  readonly operands?: Readonly<Record<string, string>>;
  prepare(operands: readonly string[]): Work;
}

/** The commands that come from ff-tools tell the kind of a failure by their exit status. */
const exitStatus: Tool["exitStatus"] = ({ kind }) => EXIT_STATUS[kind];

/** A command that draws a picture, and reads none. */
export function drawingTool(tool: SmallTool<(sink: Sink) => void>): Tool {
  return defineTool({
    ...tool,
    exitStatus,
    options: PICTURE_OUTPUT,
    run: (context, flags, operands) => outputDrawing(context, flags, tool.prepare(operands)),
  });
}

export function waveTool(wave: (angle: number) => number, help: Help): Tool {
  return drawingTool({
    ...help,
    operands: { ...SIZE_OPERANDS, "<steps>": "periods from left to right" },
    prepare([width, height, steps]) {
      const size = parseSize(width, height);
      const periods = parseInteger("the number of steps", steps, 1, MAX_STEPS);
      return (sink) => drawWave(sink, size, periods, wave);
    },
  });
}

/** A command that changes a picture's colours. */
export function colourTool(tool: SmallTool<(input: PixelReader, sink: Sink) => void>): Tool {
  return defineTool({
    ...tool,
    exitStatus,
    options: { ...PICTURE_INPUT, ...PICTURE_OUTPUT },
    async run(context, flags, operands) {
      const change = tool.prepare(operands);
      allowInPlace(context, flags);
      const picture = await inputPicture(context);
      await outputDrawing(context, flags, (sink) => change(picture, sink));
    },
  });
}

/** A command that only moves pixels, and so keeps their indices. */
export function movingTool(tool: SmallTool<{ move: PixelMover; border?: Rgba }>): Tool {
  return defineTool({
    ...tool,
    options: { ...PICTURE_INPUT, ...PICTURE_OUTPUT },
    async run(context, flags, operands) {
      const { move, border = CLEAR } = tool.prepare(operands);
      allowInPlace(context, flags);
      const picture = await inputPicture(context);
      const { indexed } = picture;
      await (indexed
        ? outputImage(context, flags, moveIndices(picture, indexed, move, border, context.warn))
        : outputDrawing(context, flags, (sink) => move(picture, sink, border)));
    },
  });
}

/** The picture after the first in one input. Only farbfeld leaves what follows it unread. */
function nextPicture(context: Context): Promise<PixelReader> {
  const input = context.input();
  let found = 0;
  const read: typeof input.read = (into, least) => {
    const count = input.read(into, least);
    found += count;
    if (found > 0) return count;
    fail(
      "read",
      "no second picture follows the first; give -i twice, or join two farbfeld files as cat a.ff b.ff does",
    );
  };
  const source = { read, peek: input.peek?.bind(input), isFromPowerShell: input.isFromPowerShell };
  return pictureIn(context, source, "the second picture");
}

/** A command that makes one picture of two: those of two `-i`, or two in a row in one input. */
export function combiningTool(operation: Operation, help: Help): Tool {
  return defineTool({
    ...help,
    exitStatus,
    inputCount: 2,
    options: {
      ...SELECTION_OPTIONS,
      input: listOption("FILE", "read FILE; give it twice, for two pictures", "i"),
      ...PICTURE_OUTPUT,
    },
    async run(context, flags) {
      const [firstName, secondName] = context.inputNames;
      const isApart = secondName !== undefined && namesFile(firstName);
      allowInPlace(context, flags);
      if (!isApart) context.inputNames = context.inputNames.slice(0, 1);
      const first = isApart
        ? await withPicture(context, firstName, (picture) => picture.readImage(), context.selection)
        : (await inputPicture(context)).readImage();
      const output = (second: PixelReader): Promise<void> =>
        outputDrawing(context, flags, (sink) => combine(first, second, sink, operation));
      if (namesFile(secondName)) await withPicture(context, secondName, output, context.selection);
      else await output(await nextPicture(context));
    },
  });
}
