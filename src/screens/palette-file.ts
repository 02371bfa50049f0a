import { fail } from "../io/error.js";
import { worded } from "../io/wording.js";
import { ACT_BYTES } from "../palette/files/binary.js";
import { isEditorFile, readWords } from "../palette/files/read.js";
import { type Palette, paletteEntries } from "../palette/picture-colours.js";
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

/** The entries of the sub-palettes that a user gave, as colours or as the machine's words. */
export function givenColours(given: Palette | Uint8Array, { words }: Hardware): Rgba[] {
  if (given instanceof Uint8Array) return readWords(given, "the palette to use", words);
  const colours = paletteEntries(given, "usePalette");
  if (colours.length > 0) return colours;
  fail("usage", "the palette to use has no colours; give some, or leave it out");
}

/**
 * Puts back each given word that shows the same as the one written in its place. Several NES codes
 * are black, and a spare bit may mean something to the game.
 */
export function withGivenWords(
  written: Uint8Array,
  given: Palette | Uint8Array | undefined,
  { words }: Hardware,
): Uint8Array {
  if (!(given instanceof Uint8Array)) return written;
  const { wordBytes, read, write } = words;
  for (let at = 0; at < Math.min(given.length, written.length); at += wordBytes) {
    const word = given.subarray(at, at + wordBytes);
    if (write(read(word)).every((byte, i) => byte === written[at + i])) written.set(word, at);
  }
  return written;
}

/** Whether to read a file as the machine's palette words: it is short, and no paint program's. */
export function holdsWords(bytes: Uint8Array): boolean {
  return bytes.length < ACT_BYTES && !isEditorFile(bytes);
}
