// What ff2pal --patch does: writes a palette's words into a ROM.

import { type MethodName, optionalMethod } from "../compress/index.js";
import { paletteEncoder, WRITE_PALETTE_OPTIONS } from "../convert/index.js";
import { checkBytes, equalBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { hex } from "../io/numbers.js";
import { integerOption, type OptionsOf, readOptions, textOption } from "../io/options.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { findMachine } from "../machines/find.js";
import { isUnordered } from "../palette/machine-colours.js";
import { isImage, type Palette, paletteEntries } from "../palette/picture-colours.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { hardwareOf } from "../screens/index.js";
import { checkMoveOptions, MOVE_OPTIONS } from "./move.js";
import { readPart } from "./part.js";
import { type Patched, PLACE_OPTIONS, patchedBy } from "./patch.js";
import { type RomEdit, rewriteParts } from "./rewrite.js";

/** The options that mean something only in a ROM. */
export const PALETTE_PLACE_OPTIONS = {
  offset: {
    ...integerOption("N", "where the palette starts in that file"),
    isRequired: PLACE_OPTIONS.offset.isRequired,
  },
  /** A longer palette is refused. */
  length: integerOption("N", "how many bytes there are for it", 1),
  compress: textOption<MethodName>("METHOD", "the palette there is compressed: see bit-compress"),
  ...MOVE_OPTIONS,
};

const { as, count, chart } = WRITE_PALETTE_OPTIONS;
const PATCH_PALETTE_OPTIONS = { as, count, chart, ...PALETTE_PLACE_OPTIONS };
export type PatchPaletteOptions = OptionsOf<typeof PATCH_PALETTE_OPTIONS>;

/** Paint programs fill a palette up to this many entries. */
const FILLED_UP = 256;

/** Where nothing tells the palette's room, too many colours would be written over what follows it. */
function checkCount(colours: number, name: string): void {
  const wayOut = `say how many to write, with ${option("count", "N")}`;
  if (colours === FILLED_UP)
    fail("write", `the palette has ${colours} colours, so it may have been filled up; ${wayOut}`);
  if (!findMachine(name, "words").screen) return;
  const { palettes, paletteSize } = hardwareOf(name);
  // Sprites may have as many again.
  const most = 2 * palettes * paletteSize;
  if (colours > most)
    fail(
      "write",
      `the palette has ${colours} colours, and ${name} holds no more than ${most}; ${wayOut}`,
    );
}

/** Checks the options at once. With `all`, a picture gives the colour of every pixel. */
export function palettePatching(
  options: PatchPaletteOptions,
): (rom: Uint8Array, palette: Palette, all?: boolean) => RomEdit {
  const { offset, length } = options;
  const { words, assetOfList, assetOfPicture } = paletteEncoder(options);
  if (!words || options.as === undefined)
    fail("usage", `a ROM holds a machine's words; name the machine, as in ${option("as")} snes4`);
  const machine = options.as;
  const method = optionalMethod(options.compress);
  checkMoveOptions(options, method !== undefined);
  /** Several NES codes are black, and a spare bit may mean something to the game. */
  const showsSame = (old: Uint8Array, word: Uint8Array): boolean =>
    !(words.hasOtherCharts && old[0] >= (words.chart?.length ?? 0)) &&
    equalBytes(words.write(words.read(old)), word);

  return (rom, palette, all = false) => {
    const isStrip = isUnordered(palette) && isImage(palette) && palette.height === 1;
    if (isUnordered(palette) && !isStrip && !all)
      fail(
        "read",
        "the picture has no palette, so its colours have no order; give an indexed picture, or one row of the colours",
      );
    const { parts, constants } = isImage(palette)
      ? assetOfPicture(indexedReaderOf(palette), all || isStrip)
      : assetOfList(paletteEntries(palette, "colours"));
    const [{ bytes }] = parts;
    const colours = constants.colour_count;
    if (options.count === undefined && length === undefined && !method)
      checkCount(colours, machine);
    const part = readPart(rom, "the palette", { offset, length }, method, () => bytes.length);
    if (bytes.length > part.data.length)
      fail(
        "write",
        `${plural(colours, "colour")} take ${bytes.length} bytes, but the palette at ${hex(offset)} has ${part.data.length}; write fewer, with ${option("count", "N")}`,
      );
    const data = Uint8Array.from(part.data);
    for (let at = 0; at < bytes.length; at += words.wordBytes) {
      const [old, word] = [data, bytes].map((one) => one.subarray(at, at + words.wordBytes));
      if (!showsSame(old, word)) old.set(word);
    }
    const edit = rewriteParts(rom, [{ part, data }], options);
    return { ...edit, notes: [`wrote ${plural(colours, "colour")}`, ...edit.notes] };
  };
}

/** A file with a palette's words in it, as `ff2pal --patch` makes it. */
export function patchPalette(
  file: Uint8Array,
  colours: Palette,
  options: PatchPaletteOptions,
): Patched {
  const editOf = palettePatching(readOptions(PATCH_PALETTE_OPTIONS, options));
  return patchedBy(file, editOf(checkBytes("the file", file), colours));
}
