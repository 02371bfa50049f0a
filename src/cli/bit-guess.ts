import {
  asCommands,
  asJson,
  bestReadings,
  drawSheet,
  type GuessOptions,
  NoPicture,
  USUAL_TOP,
} from "../guess/index.js";
import { fail } from "../io/error.js";
import { writePng } from "../picture/files/png/write.js";
import type { Context, OutputOptions } from "./shared/context.js";
import { inputOption, integerOption, outputOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends OutputOptions, GuessOptions {
  readonly json?: boolean;
  readonly sheet?: string;
}

async function report(context: Context, flags: Flags): Promise<void> {
  const { output = "-", sheet } = flags;
  if (sheet === "-") {
    fail("usage", "standard output is for the list; give --sheet a file's name");
  }
  const found = bestReadings(context.input(), { ...flags, ...context.warnings });
  const { readings } = found;
  const list = flags.json ? asJson(readings) : asCommands(readings, flags);

  const files: [path: string, content: Uint8Array][] = [];
  if (output !== "-") files.push([output, Buffer.from(list)]);
  if (sheet !== undefined) files.push([sheet, await writePng(drawSheet(found))]);
  context.files.replace(
    files.map(([path]) => path),
    (sinks) => {
      for (const [i, [, content]] of files.entries()) sinks[i].write(content);
    },
  );
  if (output === "-") context.print(list);
}

export const tool: Tool = {
  summary: "guess the format and width of headerless graphics",
  examples: ["bit-guess --top 3 --sheet candidates.png < tiles.chr"],
  define(program, context) {
    program
      .addOption(integerOption("--top <N>", "list at most N readings", 1).default(USUAL_TOP))
      .option("--json", "list them as JSON, not as bit2ff commands")
      .option("--sheet <FILE>", "also draw them side by side, as PNG")
      .addOption(integerOption("--offset <N>", "skip N bytes of input"))
      .addOption(integerOption("--length <N>", "take only N bytes", 1))
      .addOption(inputOption())
      .addOption(outputOption())
      .action((flags) => report(context, flags));
  },
  outputs: ({ output, sheet }) => [output, sheet],
  isSlow: true,
  exitStatus: (error) => (error instanceof NoPicture ? 2 : 1),
};
