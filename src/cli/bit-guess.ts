import {
  bestReadings,
  drawSheet,
  GUESS_OPTIONS,
  NoPicture,
  readingsAsCommands,
  readingsAsJson,
} from "../guess/index.js";
import { switchOption, textOption } from "../io/options.js";
import { warnIfMangled } from "../picture/files/mangled.js";
import { sheetFile } from "./shared/pictures.js";
import { plainInput } from "./shared/rom-input.js";
import { checkSheet } from "./shared/search.js";
import { defineTool, INPUT, OUTPUT } from "./shared/tool.js";

export const tool = defineTool({
  summary: "guess the format and width of headerless graphics",
  examples: ["bit-guess --top 3 --sheet candidates.png < tiles.chr"],
  options: {
    ...GUESS_OPTIONS,
    json: switchOption("list the readings as JSON, not as bit2ff commands"),
    sheet: textOption("FILE", "also draw them side by side, as PNG or BMP"),
    ...INPUT,
    ...OUTPUT,
  },
  async run(context, flags) {
    const { output = "-", sheet } = flags;
    checkSheet(sheet);
    warnIfMangled(context.input(), context.warn, flags.length === undefined);
    const found = bestReadings(plainInput(context, flags), { ...flags, ...context.warnings });
    const list = flags.json ? readingsAsJson(found) : readingsAsCommands(found);

    const files: [path: string, content: Uint8Array][] = [];
    if (output !== "-") files.push([output, Buffer.from(list)]);
    if (sheet !== undefined) files.push([sheet, await sheetFile(context, sheet, drawSheet(found))]);
    context.files.replace(
      files.map(([path]) => path),
      (sinks) => {
        for (const [i, [, content]] of files.entries()) sinks[i].write(content);
      },
    );
    if (output === "-") context.print(list);
  },
  outputs: ({ output, sheet }) => [output, sheet],
  isSlow: true,
  exitStatus: (error) => (error instanceof NoPicture ? 2 : 1),
});
