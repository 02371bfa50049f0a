import { parseWord } from "./shared/operands.js";
import { inputPicture, PICTURE_INPUT } from "./shared/pictures.js";
import { defineTool, OUTPUT, type Tool } from "./shared/tool.js";

const SIDES = ["width", "height"] as const;

export const tool: Tool = defineTool({
  summary: "print the width and height of a picture",
  examples: ["ff-info < logo.png"],
  operands: { "[side]": "w for the width alone, or h for the height" },
  options: { ...PICTURE_INPUT, ...OUTPUT },
  async run(context, flags, [side]) {
    const sides = side === undefined ? SIDES : [SIDES[parseWord("the side", side, SIDES)]];
    const size = await inputPicture(context);
    const line = `${sides.map((name) => size[name]).join(" ")}\n`;
    context.write(flags, "text", (sink) => sink.write(Buffer.from(line)));
  },
});
