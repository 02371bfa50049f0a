import { fail } from "../io/error.js";
import { readAll } from "../io/input.js";
import { alternatives } from "../io/text.js";
import { writePng } from "../picture/files/png/write.js";
import {
  decodeRegion,
  drawRegions,
  fileNameFor,
  findRomMachine,
  MAX_SEARCHED_MIB,
  ROM_MACHINES,
  regionsAsCommands,
  regionsAsJson,
} from "../rom/index.js";
import type { Context, OutputOptions } from "./shared/context.js";
import { inputOption, outputOption } from "./shared/options.js";
import { search } from "./shared/search.js";
import type { Tool } from "./shared/tool.js";

interface Flags extends OutputOptions {
  readonly machine?: string;
  readonly json?: boolean;
  readonly sheet?: string;
  readonly extract?: string;
}

const NOTHING_FOUND = 2;

/** A search takes a while, so what would spoil its result is refused first. */
function checkFlags({ machine, sheet }: Flags): void {
  if (machine !== undefined) findRomMachine(machine);
  if (sheet === "-") fail("usage", "standard output is for the list; give --sheet a file's name");
}

async function report(context: Context, flags: Flags): Promise<void> {
  const { output, sheet, extract } = flags;
  const { files } = context;
  checkFlags(flags);
  context.checkSparesInput(output, sheet);
  files.checkSpares(output, sheet === undefined ? [] : [sheet]);
  const rom = readAll(context.input(), "the input", MAX_SEARCHED_MIB);
  if (rom.length === 0)
    fail("read", "the input is empty; give a ROM with -i FILE, or on standard input");
  const regions = search(context, rom, flags);
  // The list comes first, so that a picture that cannot be written does not cost the search.
  const list = flags.json ? regionsAsJson(regions) : regionsAsCommands(regions);
  context.write(flags, "text", (sink) => sink.write(Buffer.from(list)));

  const save = (name: string, png: Uint8Array): void =>
    files.replace([name], ([sink]) => sink.write(png));
  if (regions.length === 0) {
    context.complain("found no tiles; for a bitmap, try bit-guess");
    context.status = NOTHING_FOUND;
  } else {
    if (extract !== undefined) {
      files.makeDirectory(extract);
      for (const region of regions) {
        save(`${extract}/${fileNameFor(region)}`, await writePng(decodeRegion(rom, region)));
      }
    }
    if (sheet !== undefined) save(sheet, await writePng(drawRegions(rom, regions)));
  }
}

export const tool: Tool = {
  summary: "find the graphics in a ROM",
  examples: ["bit-find --sheet found.png < game.gba"],
  define(program, context) {
    const machines = alternatives(ROM_MACHINES.map(({ machine }) => machine));
    program
      .option("--machine <NAME>", `search as for ${machines}, whatever the header says`)
      .option("--json", "list the regions as JSON, not as bit2ff commands")
      .option("--sheet <FILE>", "also draw them all with their offsets, as PNG")
      .option("--extract <DIR>", "also write each into DIR, as an indexed PNG")
      .addOption(inputOption())
      .addOption(outputOption())
      .action((flags) => report(context, flags));
  },
  outputs: ({ output, sheet }) => [output, sheet],
  check: checkFlags,
  isSlow: true,
};
