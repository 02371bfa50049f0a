import { hasSignature } from "../../io/bytes.js";
import { FarbkitError } from "../../io/error.js";
import { MemorySource } from "../../io/memory.js";
import { plural } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import { worded } from "../../io/wording.js";
import { MAGIC, PNG_MAGIC } from "../../picture/files/farbfeld.js";
import { openPicture } from "../../picture/files/open.js";
import { PixelReader } from "../../picture/reader.js";
import type { Rgba } from "../../picture/rgba.js";
import { MAX_COLOURS, pictureColours, tooManyColours } from "../picture-colours.js";
import type { PaletteWords } from "../words.js";
import { isRiffPalette, readPngPalette, readRawPalette, readRiffPalette } from "./binary.js";
import { readTextPalette } from "./text.js";

/** A picture may serve as a palette, so this is far more than any palette file needs. */
export const MAX_PALETTE_MIB = 64;

const TEXT = /^[\s -~][^\0-\b]*$/;
const TEXT_PALETTE_LINE = /^[ \t]*(GIMP\s+Palette|JASC-PAL|(#|0x)?[\da-f]{6,16})([\s,;]|\/\/|$)/im;

/** Whether a file is plainly a paint program's. Palette words have no mark of their own. */
export function isEditorFile(bytes: Uint8Array): boolean {
  if (hasSignature(bytes, PNG_MAGIC) || hasSignature(bytes, MAGIC) || isRiffPalette(bytes))
    return true;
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
    throw new FarbkitError("read", `${name} is a paint program's, not ${machine} words; ${wayOut}`);
  }
  if (bytes.length > MAX_COLOURS * wordBytes) throw tooManyColours(name);
  if (bytes.length > 0 && bytes.length % wordBytes === 0) return read(bytes);
  throw new FarbkitError(
    "read",
    `${name} has ${plural(bytes.length, "byte")}, but ${machine} colours take ${wordBytes} each; check the file and the machine`,
  );
}

function readFarbfeldColours(bytes: Uint8Array, name: string): Rgba[] {
  try {
    return pictureColours(new PixelReader(new MemorySource(bytes)).runs(), name);
  } catch (error) {
    if (!(error instanceof FarbkitError) || error.kind !== "read") throw error;
    throw new FarbkitError(
      "read",
      error.message.replace("the input", () => name),
    );
  }
}

async function readByContent(bytes: Uint8Array, name: string): Promise<Rgba[]> {
  if (hasSignature(bytes, MAGIC)) return readFarbfeldColours(bytes, name);
  if (hasSignature(bytes, PNG_MAGIC)) {
    const own = readPngPalette(bytes, name);
    if (own) return own;
    const file = await openPicture(bytes, { name, upright: false, warn() {} });
    return pictureColours([(await file.pixels()).data], name);
  }
  if (isRiffPalette(bytes)) return readRiffPalette(bytes, name);

  // A text palette can have the size of a raw one: 24 hex colours with CRLF are 192 bytes.
  const text = decodeText(bytes);
  const raw = readRawPalette(bytes);
  const isText = TEXT.test(text) && (!raw || /[ -~]{6}\s*\n/.test(text));
  if (isText || text === "") return readTextPalette(text, name);
  if (raw) return raw;
  const example = worded('{ machine: "snes4" }', "--palette snes4:FILE or pal2ff --from snes4");
  throw new FarbkitError(
    "read",
    `${name} is no known kind of palette; if it holds a machine's palette words, name the machine, as in ${example}`,
  );
}

/** The colours of a file of palette `words` or, with none, of any palette file or picture. */
export async function readPaletteFile(
  bytes: Uint8Array,
  name: string,
  words?: NamedWords,
): Promise<Rgba[]> {
  const colours = words ? readWords(bytes, name, words) : await readByContent(bytes, name);
  if (colours.length > MAX_COLOURS) throw tooManyColours(name);
  if (colours.length > 0) return colours;
  throw new FarbkitError("read", `${name} has no colours; give a palette file or a picture`);
}
