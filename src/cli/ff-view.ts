import { drawInTerminal, hasDirectColour, VIEW_OPTIONS, type ViewOptions } from "../view/index.js";
import type { Surroundings } from "./shared/context.js";
import { inputPicture, PICTURE_INPUT } from "./shared/pictures.js";
import { defineTool, OUTPUT } from "./shared/tool.js";

function terminalOf({ environment, terminalWidth }: Surroundings): ViewOptions {
  const { COLUMNS = "" } = environment;
  return {
    columns: /^[1-9]\d*$/.test(COLUMNS) ? Number(COLUMNS) : terminalWidth(),
    trueColour: hasDirectColour(environment),
  };
}

export const tool = defineTool({
  summary: "draw a picture in the terminal",
  examples: ["bit2ff 128 auto nes < tiles.chr | ff-view"],
  options: { ...VIEW_OPTIONS, ...PICTURE_INPUT, ...OUTPUT },
  async run(context, flags) {
    const image = (await inputPicture(context)).readImage();
    const options = { ...flags, ...terminalOf(context.surroundings), ...context.warnings };
    context.write(flags, "text", (sink) => drawInTerminal(image, options, sink));
  },
});
