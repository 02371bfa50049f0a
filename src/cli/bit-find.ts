import { fail } from "../io/error.js";
import { namesFile } from "../io/files.js";
import { type FlagsOf, switchOption, textOption } from "../io/options.js";
import { IS_WINDOWS } from "../io/system-names.js";
import { warnIfMangled } from "../picture/files/mangled.js";
import { writePng } from "../picture/files/png/write.js";
import {
  decodeRegion,
  doubtsOf,
  drawRegions,
  FIND_OPTIONS,
  fileNameFor,
  findRomMachine,
  findScreenshot,
  MAX_SEARCHED_MIB,
  partsAsCommands,
  regionsAsCommands,
  regionsAsJson,
} from "../rom/index.js";
import type { Context } from "./shared/context.js";
import { sheetFile, withPicture } from "./shared/pictures.js";
import { inputRom } from "./shared/rom-input.js";
import { checkSheet, search } from "./shared/search.js";
import { defineTool, INPUT, OUTPUT } from "./shared/tool.js";

const OPTIONS = {
  ...FIND_OPTIONS,
  json: switchOption("list the regions as JSON, not as bit2ff commands"),
  screenshot: textOption("PICTURE", "print the command that draws this screen from the ROM"),
  sheet: textOption("FILE", "also draw them all with their offsets, as PNG"),
  extract: textOption("DIR", "also write each into DIR, as an indexed PNG"),
  ...INPUT,
  ...OUTPUT,
};

type Flags = FlagsOf<typeof OPTIONS>;

const NOTHING_FOUND = 2;

/** A search takes a while, so bad flags are refused before it starts. */
function checkFlags({ machine, sheet, extract, screenshot }: Flags): void {
  if (screenshot !== undefined && (sheet ?? extract) !== undefined)
    fail("usage", "--sheet and --extract are for regions; leave them out, or --screenshot");
  if (machine !== undefined) findRomMachine(machine);
  checkSheet(sheet);
}

async function reportScreenshot(
  context: Context,
  flags: Flags,
  rom: Uint8Array,
  name: string,
): Promise<void> {
  const screenshot = await withPicture(context, name, (picture) => picture.readImage());
  const parts = findScreenshot(rom, screenshot, { machine: flags.machine, ...context.warnings });
  const { inputName } = context;
  const list = flags.json
    ? `${JSON.stringify(parts)}\n`
    : partsAsCommands(parts, namesFile(inputName) ? inputName : "ROM", IS_WINDOWS);
  context.write(flags, "text", (sink) => sink.write(Buffer.from(list)));
  for (const doubt of doubtsOf(parts)) context.warn(doubt);
  if (parts.screens.length > 0) return;
  const why = "a game may draw it by code, or compress it in a way of its own";
  context.complain(
    parts.tiles
      ? `found the screenshot's tiles, but no map; ${why}`
      : `found neither the screenshot's tiles nor its map; it must be unfiltered, and ${why}`,
  );
  if (!parts.tiles) context.status = NOTHING_FOUND;
}

async function report(context: Context, flags: Flags): Promise<void> {
  const { output, sheet, extract } = flags;
  const { files } = context;
  checkFlags(flags);
  warnIfMangled(context.input(), context.warn);
  const { rom } = inputRom(context, MAX_SEARCHED_MIB);
  if (rom.length === 0)
    fail("read", "the input is empty; give a ROM with -i FILE, or on standard input");
  files.checkOutputs([output, sheet]);
  if (flags.screenshot !== undefined)
    return reportScreenshot(context, flags, rom, flags.screenshot);
  const regions = search(context, rom, flags);
  // Write the list first, so that the search is not lost if a picture cannot be written.
  const list = flags.json ? regionsAsJson(regions) : regionsAsCommands(regions);
  context.write(flags, "text", (sink) => sink.write(Buffer.from(list)));

  const save = (name: string, picture: Uint8Array): void =>
    files.replace([name], ([sink]) => sink.write(picture));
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
    if (sheet !== undefined)
      save(sheet, await sheetFile(context, sheet, drawRegions(rom, regions)));
  }
}

export const tool = defineTool({
  summary: "find the graphics in a ROM",
  examples: ["bit-find --sheet found.png < game.gba"],
  options: OPTIONS,
  run: report,
  outputs: ({ output, sheet }) => [output, sheet],
  check: checkFlags,
  isSlow: true,
});
