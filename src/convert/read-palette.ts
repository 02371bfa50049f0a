// Reads a palette from a file: a picture of any kind, a paint program's palette, or a machine's words.

import { FarbkitError, fail } from "../io/error.js";
import { type OptionsOf, readOptions, unflaggedOption } from "../io/options.js";
import { type Warn, warnerOf, worded } from "../io/wording.js";
import type { PaletteMachineName } from "../machines/table.js";
import { readColourList, readRawPalette } from "../palette/files/colour-list.js";
import { isEditorFile, readWords } from "../palette/files/read.js";
import {
  MAX_COLOURS,
  type Palette,
  paletteEntries,
  pictureColours,
  refuseTooManyColours,
} from "../palette/picture-colours.js";
import { REFERENCE_OPTIONS, type ReadFile, reporterFor } from "../picture/files/kind.js";
import { checkNoMangledPicture, kindOf, openBytes } from "../picture/files/open.js";
import { loadSharp } from "../picture/files/sharp.js";
import { stripOf } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import type { Rgba } from "../picture/rgba.js";
import { CHART_OPTIONS } from "./options.js";
import { refuseChart, wordsOf } from "./palettes.js";

const PALETTE_OPTIONS = {
  /** Read the bytes as this machine's palette words, instead of telling their kind by content. */
  machine: unflaggedOption<PaletteMachineName>(),
  /** What errors call the file. */
  name: unflaggedOption<string>(),
  ...CHART_OPTIONS,
  ...REFERENCE_OPTIONS,
};
export interface PaletteOptions extends OptionsOf<typeof PALETTE_OPTIONS> {}

function coloursIn(picture: PixelReader, name: string): Palette {
  return picture.indexed?.palette ?? stripOf(pictureColours(picture.runs(), name));
}

/**
 * The colours of a picture file, or undefined if it is none. Raw colours can start like a JPEG by
 * chance, so a file that `mayBeRaw` counts as a picture only if it decodes. If its kind has a weak
 * signature, it must be named as one too.
 */
export async function picturePalette(
  bytes: Uint8Array,
  name: string,
  mayBeRaw: boolean,
  warn: Warn,
  readFile?: ReadFile,
): Promise<Palette | undefined> {
  const kind = kindOf(bytes);
  if (!kind) return undefined;
  if (kind.load)
    return coloursIn(await kind.load(bytes, reporterFor(kind, name, warn), { readFile }), name);
  // Outside the `try`, so that a broken installation does not make a picture pass for raw colours.
  if (!kind.read) loadSharp();
  const isInDoubt = kind.hasWeakSignature && !name.toUpperCase().endsWith(`.${kind.name}`);
  try {
    const colours =
      kind.palette?.(bytes, reporterFor(kind, name, warn)) ??
      coloursIn(await openBytes(bytes, warn, name), name);
    if (!isInDoubt || !mayBeRaw) return colours;
    warn(
      `${name} is read as raw colours, but could be ${kind.name} too; if it is, end its name in .${kind.name.toLowerCase()}`,
    );
    return undefined;
  } catch (error) {
    if (!(error instanceof FarbkitError)) throw error;
    if (isInDoubt || (error.kind === "read" && mayBeRaw && !isEditorFile(bytes))) return undefined;
    throw error;
  }
}

async function readByContent(
  bytes: Uint8Array,
  name: string,
  warn: Warn,
  readFile?: ReadFile,
): Promise<Palette> {
  const mayBeRaw = readRawPalette(bytes) !== undefined;
  const colours =
    (await picturePalette(bytes, name, mayBeRaw, warn, readFile)) ?? readColourList(bytes, name);
  if (colours) return colours;
  checkNoMangledPicture(bytes, name);
  const example = worded('{ machine: "snes4" }', "--palette snes4:FILE or pal2ff --from snes4");
  fail(
    "read",
    `${name} is no known kind of palette; if it holds a machine's palette words, name the machine, as in ${example}`,
  );
}

/** As `readPalette`, but the colours of a picture that is not indexed come back as a picture. */
export async function openPalette(bytes: Uint8Array, options: PaletteOptions): Promise<Palette> {
  const { machine, name = "the palette", chart, readFile } = options;
  if (machine === undefined && chart) refuseChart();
  if (machine !== undefined && (await picturePalette(bytes, name, true, () => {}, readFile)))
    fail("read", `${name} is a paint program's, not ${machine} words; leave the machine out`);
  const palette =
    machine === undefined
      ? await readByContent(bytes, name, warnerOf(options), readFile)
      : readWords(bytes, name, wordsOf(machine, chart));
  const { length } = paletteEntries(palette);
  if (length > MAX_COLOURS) refuseTooManyColours(name);
  if (length > 0) return palette;
  fail("read", `${name} has no colours; give a palette file or a picture`);
}

/** The colours of a palette file or a picture. */
export async function readPalette(
  bytes: Uint8Array,
  options: PaletteOptions = {},
): Promise<Rgba[]> {
  return paletteEntries(await openPalette(bytes, readOptions(PALETTE_OPTIONS, Object(options))));
}
