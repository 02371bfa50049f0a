import { aboutFile, fail } from "../../io/error.js";
import { plural } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import { worded } from "../../io/wording.js";
import { kindOf } from "../../picture/files/kinds.js";
import { openBytes, readOwnPalette } from "../../picture/files/open.js";
import { type Image, stripOf } from "../../picture/image.js";
import type { Rgba } from "../../picture/rgba.js";
import {
  MAX_COLOURS,
  type Palette,
  paletteEntries,
  pictureColours,
  tooManyColours,
} from "../picture-colours.js";
import type { PaletteWords } from "../words.js";
import { isRiffPalette } from "./binary.js";
import { readColourList, TEXT } from "./list.js";

/** A picture may serve as a palette, so this is far more than any palette file needs. */
export const MAX_PALETTE_MIB = 64;

const TEXT_PALETTE_LINE = /^[ \t]*(GIMP\s+Palette|JASC-PAL|(#|0x)?[\da-f]{6,16})([\s,;]|\/\/|$)/im;

/** Whether a file is plainly a paint program's. Palette words have no mark of their own. */
export function isEditorFile(bytes: Uint8Array): boolean {
  if (isPicture(bytes) || isRiffPalette(bytes)) return true;
  const text = decodeText(bytes.subarray(0, 1 << 16));
  return TEXT.test(text) && TEXT_PALETTE_LINE.test(text);
}

/** A machine's palette words, and the name under which the user asked for them. */
export interface NamedWords extends PaletteWords {
  readonly machine: string;
}

/** The colours of a machine's palette words. `wayOut` is the advice if the file is another kind. */
export function readWords(
  bytes: Uint8Array,
  name: string,
  { machine, wordBytes, read }: NamedWords,
  wayOut = "leave the machine out",
): Rgba[] {
  if (isEditorFile(bytes)) {
    fail("read", `${name} is a paint program's, not ${machine} words; ${wayOut}`);
  }
  if (bytes.length > MAX_COLOURS * wordBytes) throw tooManyColours(name);
  if (bytes.length > 0 && bytes.length % wordBytes === 0) return read(bytes);
  fail(
    "read",
    `${name} has ${plural(bytes.length, "byte")}, but ${machine} colours take ${wordBytes} each; check the file and the machine`,
  );
}

function readPictureColours(bytes: Uint8Array, name: string): Image | undefined {
  try {
    const reader = openBytes(bytes, () => {}, name);
    return reader && stripOf(pictureColours(reader.runs(), name));
  } catch (error) {
    throw aboutFile(name, error);
  }
}

/** The kinds of picture that serve as palettes. The marks of the others could be colours. */
function isPicture(bytes: Uint8Array): boolean {
  return ["farbfeld", "PNG", "BMP"].includes(kindOf(bytes) ?? "");
}

function readByContent(bytes: Uint8Array, name: string): Palette {
  if (isPicture(bytes)) return readOwnPalette(bytes, name) ?? readPictureColours(bytes, name) ?? [];
  const listed = readColourList(bytes, name);
  if (listed) return listed;
  const example = worded('{ machine: "snes4" }', "--palette snes4:FILE or pal2ff --from snes4");
  fail(
    "read",
    `${name} is no known kind of palette; if it holds a machine's palette words, name the machine, as in ${example}`,
  );
}

/** The colours of a file of palette `words` or, with none, of any palette file or picture. */
export function readPaletteFile(bytes: Uint8Array, name: string, words?: NamedWords): Palette {
  const palette = words ? readWords(bytes, name, words) : readByContent(bytes, name);
  const colours = paletteEntries(palette);
  if (colours.length > MAX_COLOURS) throw tooManyColours(name);
  if (colours.length > 0) return palette;
  fail("read", `${name} has no colours; give a palette file or a picture`);
}
