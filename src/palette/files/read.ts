import { fail } from "../../io/error.js";
import { plural } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import { isFarbfeld } from "../../picture/farbfeld.js";
import { isAseprite } from "../../picture/files/aseprite/parse.js";
import { isBmp } from "../../picture/files/bmp.js";
import { isIlbm } from "../../picture/files/ilbm.js";
import { isPng } from "../../picture/files/png/chunks.js";
import type { Rgba } from "../../picture/rgba.js";
import { MAX_COLOURS, refuseTooManyColours } from "../picture-colours.js";
import type { PaletteWords } from "../words.js";
import { isRiffPalette, TEXT } from "./colour-list.js";

/** A picture may serve as a palette, so this is far more than any palette file needs. */
export const MAX_PALETTE_MIB = 64;

const TEXT_PALETTE_LINE = /^[ \t]*(GIMP\s+Palette|JASC-PAL|(#|0x)?[\da-f]{6,16})([\s,;]|\/\/|$)/im;

/** Whether a file is plainly a paint program's. Palette words have no signature of their own. */
export function isEditorFile(bytes: Uint8Array): boolean {
  const kinds = [isFarbfeld, isPng, isBmp, isAseprite, isIlbm, isRiffPalette];
  if (kinds.some((matches) => matches(bytes))) return true;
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
  if (bytes.length > MAX_COLOURS * wordBytes) refuseTooManyColours(name);
  if (bytes.length > 0 && bytes.length % wordBytes === 0) return read(bytes);
  fail(
    "read",
    `${name} has ${plural(bytes.length, "byte")}, but ${machine} colours take ${wordBytes} each; check the file and the machine`,
  );
}
