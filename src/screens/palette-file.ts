import { worded } from "../io/wording.js";
import { ACT_BYTES } from "../palette/files/binary.js";
import { isEditorFile, readWords } from "../palette/files/read.js";
import type { Rgba } from "../picture/rgba.js";
import type { Hardware } from "./hardware.js";

/** The colours of a file in the machine's own format, as many as it can show at once. */
export function readPaletteWords(
  bytes: Uint8Array,
  { name, words, palettes, colours }: Hardware,
): Rgba[] {
  const shown = bytes.subarray(0, palettes * colours * words.wordBytes);
  const converter = worded("readPalette and writePalette", `pal2ff | ff2pal --all --as ${name}`);
  const wayOut = `convert it with ${converter}`;
  return readWords(isEditorFile(bytes) ? bytes : shown, "the palette file", words, wayOut);
}

/** Whether to read a file as the machine's palette words: it is short, and no paint program's. */
export function holdsWords(bytes: Uint8Array): boolean {
  return bytes.length < ACT_BYTES && !isEditorFile(bytes);
}
