// Reads and writes a screen's palettes.

import { fail } from "../io/error.js";
import { worded } from "../io/wording.js";
import { ACT_BYTES } from "../palette/files/colour-list.js";
import { isEditorFile, readWords } from "../palette/files/read.js";
import type { MachineColour } from "../palette/machine-colours.js";
import { type Palette, paletteEntries } from "../palette/picture-colours.js";
import { CLEAR, FULL, isTransparent, type Rgba } from "../picture/rgba.js";
import type { Hardware } from "./hardware.js";

/** Stands for a palette entry that holds nothing. */
export const UNUSED: MachineColour = -1;

/** The entries of one palette. */
export type SubPalette = readonly MachineColour[];

export function padPalette(colours: SubPalette, size: number): MachineColour[] {
  return Array.from({ length: size }, (_, i) => colours[i] ?? UNUSED);
}

/** With a base colour, the backdrop belongs to another layer, so no colour may rely on it. */
export function usualBackdrop({ baseColour }: Hardware): Rgba | undefined {
  return baseColour > 0 ? CLEAR : undefined;
}

/** Whether two entries give the same pixels. */
export function looksSame(a: Rgba, b: Rgba): boolean {
  if (isTransparent(a) || isTransparent(b)) return isTransparent(a) === isTransparent(b);
  return a.r === b.r && a.g === b.g && a.b === b.b;
}

/** Whether to read a file as the machine's palette words: it is short, and no paint program's. */
export function holdsWords(bytes: Uint8Array): boolean {
  return bytes.length < ACT_BYTES && !isEditorFile(bytes);
}

/** A word can mark an entry as a sprite's transparent one. On a screen, its colour shows. */
function asOpaque(colours: readonly Rgba[]): Rgba[] {
  return colours.map((colour) => ({ ...colour, a: FULL }));
}

/** Of the entries in a palette file, those that the machine's tiles can show. */
function withoutSpares(entries: readonly Rgba[], { colours, paletteSize }: Hardware): Rgba[] {
  return entries.filter((_, i) => i % paletteSize < colours);
}

/**
 * Fills each palette up to its size in the file, with the `given` entries or else with its last one.
 * A tile of one plane then looks the same whether a game puts it into the first plane or into both.
 */
function withSpares(
  entries: readonly Rgba[],
  { colours, paletteSize }: Hardware,
  given: readonly Rgba[],
): readonly Rgba[] {
  if (colours === paletteSize) return entries;
  return Array.from({ length: (entries.length / colours) * paletteSize }, (_, i) => {
    const [first, entry] = [Math.floor(i / paletteSize) * colours, i % paletteSize];
    return entry < colours ? entries[first + entry] : (given[i] ?? entries[first + colours - 1]);
  });
}

/** The colours of a file in the machine's own format, as many as it can show at once. */
export function unpackPalettes(bytes: Uint8Array, machine: Hardware): Rgba[] {
  const { name, words, palettes, paletteSize } = machine;
  const shown = bytes.subarray(0, palettes * paletteSize * words.wordBytes);
  const converter = worded("readPalette and writePalette", `pal2ff | ff2pal --all --as ${name}`);
  const wayOut = `convert it with ${converter}`;
  const entries = readWords(isEditorFile(bytes) ? bytes : shown, "the palette file", words, wayOut);
  return withoutSpares(asOpaque(entries), machine);
}

/** The entries of the palettes that a user gave, as colours or as the machine's words. */
export function readGivenColours(given: Palette | Uint8Array, machine: Hardware): Rgba[] {
  if (given instanceof Uint8Array)
    return withoutSpares(asOpaque(readWords(given, "the palette to use", machine.words)), machine);
  const colours = paletteEntries(given, "usePalette");
  if (colours.length > 0) return colours;
  fail("usage", "the palette to use has no colours; give some, or leave it out");
}

/**
 * The bytes of a palette file. A word that the user gave stays as it is if it shows the right
 * colour, since several NES codes are black, and a spare bit may mean something to the game.
 */
export function packPalettes(
  entries: readonly Rgba[],
  machine: Hardware,
  given?: Palette | Uint8Array,
): Uint8Array {
  const { wordBytes, read, write } = machine.words;
  if (!(given instanceof Uint8Array)) return write(withSpares(entries, machine, []));
  const bytes = write(withSpares(entries, machine, read(given)));
  for (let at = 0; at < Math.min(given.length, bytes.length); at += wordBytes) {
    const word = given.subarray(at, at + wordBytes);
    if (write(read(word)).every((byte, i) => byte === bytes[at + i])) bytes.set(word, at);
  }
  return bytes;
}
