// Narrows a picture's colours to those that the machine can show, and reads and writes its palettes.

import { fail } from "../io/error.js";
import { worded } from "../io/wording.js";
import { formatColour } from "../palette/colour.js";
import { ACT_BYTES } from "../palette/files/colour-list.js";
import { isEditorFile, readWords } from "../palette/files/read.js";
import { NearestColour } from "../palette/nearest.js";
import { type Palette, paletteEntries } from "../palette/picture-colours.js";
import { separateShades } from "../palette/shades.js";
import { type PaletteWords, rgbWords } from "../palette/words.js";
import { FULL, isTransparent, type Rgba } from "../picture/rgba.js";
import type { Hardware } from "./hardware.js";

/** A colour that the machine can show, as its palette word; or one of the two values below. */
export type MachineColour = number;

/** Stands for transparent pixels. No colour narrows to a word with every bit set. */
export const TRANSPARENT: MachineColour = 0xffff;
/** Stands for a palette entry that holds nothing. */
export const UNUSED: MachineColour = -1;

/** The Game Boy's colours, from white to black. */
export const SHADES: readonly MachineColour[] = [0, 1, 2, 3];

/** The entries of one palette. */
export type SubPalette = readonly MachineColour[];

export function padPalette(colours: SubPalette, size: number): MachineColour[] {
  return Array.from({ length: size }, (_, i) => colours[i] ?? UNUSED);
}

/** Narrows colours to the machine's, and remembers what each was in the picture. */
export class Narrower {
  /** For each of the machine's colours, the first colour of the picture that became it. */
  readonly sources = new Map<MachineColour, Rgba>();
  /** The first two colours of the picture that became the same. */
  merged?: readonly [Rgba, Rgba];
  readonly #words: PaletteWords;

  constructor(words: PaletteWords) {
    this.#words = words;
  }

  narrow(colour: Rgba): MachineColour {
    const [low, high = 0] = this.#words.write([colour]);
    return low | (high << 8);
  }

  /** Narrows an entry of a palette, which a subclass may treat differently from a pixel. */
  narrowEntry(colour: Rgba): MachineColour {
    return this.narrow(colour);
  }

  /** Narrows a pixel of the picture, and notes it in `sources` and `merged`. */
  narrowPixel(pixel: Rgba): MachineColour {
    if (isTransparent(pixel)) return TRANSPARENT;
    const colour = this.narrow(pixel);
    const { r, g, b } = pixel;
    const first = this.sources.get(colour);
    if (!first) this.sources.set(colour, { r, g, b, a: FULL });
    else if (first.r !== r || first.g !== g || first.b !== b) {
      this.merged ??= [first, { r, g, b, a: FULL }];
    }
    return colour;
  }

  widen(colour: MachineColour): Rgba {
    return this.#words.read(Uint8Array.of(colour, colour >> 8))[0];
  }

  /** Names a colour as the picture has it, so that the user can find it in a paint program. */
  nameOf(colour: MachineColour): string {
    if (colour === TRANSPARENT) return "transparent";
    return `#${formatColour(this.sources.get(colour) ?? this.widen(colour))}`;
  }
}

/**
 * Emulators disagree on the colours of the NES's codes, so the code nearest to a pixel may not be
 * the one that the artist meant. If the user gave palettes, a pixel takes their nearest entry.
 */
class GivenPaletteNarrower extends Narrower {
  readonly #given: readonly MachineColour[];
  readonly #search: NearestColour;

  constructor(words: PaletteWords, palette: readonly Rgba[]) {
    super(words);
    const opaque = palette.filter((colour) => !isTransparent(colour));
    this.#given = opaque.map((colour) => this.narrowEntry(colour));
    this.#search = new NearestColour(this.#given.map((colour) => this.widen(colour)));
  }

  override narrow({ r, g, b }: Rgba): MachineColour {
    return this.#given[this.#search.find(r, g, b)];
  }

  override narrowEntry(colour: Rgba): MachineColour {
    return super.narrow(colour);
  }
}

/**
 * Game Boy art may be drawn in any four colours, and two of those may be nearest to the same shade.
 * This moves them apart, so that up to four colours all stay distinct.
 */
export class ShadeNarrower extends Narrower {
  readonly #shadeOf = new Map<MachineColour, MachineColour>();
  readonly #followsPalette: boolean;
  readonly #first: Narrower;

  /**
   * `first` has seen all the picture's colours. If they are all among the first four entries of
   * `palette`, the shades go to those entries, and otherwise to the picture's colours.
   */
  constructor(words: PaletteWords, first: Narrower, palette: readonly Rgba[] = []) {
    super(words);
    this.#first = first;
    this.merged = first.merged;
    const opaque = palette.slice(0, SHADES.length).filter((colour) => !isTransparent(colour));
    const given = new Map(opaque.map((colour) => [first.narrow(colour), colour]));
    this.#followsPalette = [...first.sources.keys()].every((colour) => given.has(colour));
    const tones = this.#followsPalette ? given : first.sources;
    if (tones.size > SHADES.length) return;
    const shades = separateShades([...tones.values()], { count: SHADES.length, whiteFirst: true });
    for (const [i, colour] of [...tones.keys()].entries()) this.#shadeOf.set(colour, shades[i]);
  }

  override narrow(colour: Rgba): MachineColour {
    return this.#shadeOf.get(this.#first.narrow(colour)) ?? super.narrow(colour);
  }

  override narrowEntry(colour: Rgba): MachineColour {
    return this.#followsPalette ? this.narrow(colour) : super.narrow(colour);
  }
}

/**
 * The narrower to read a picture with. A grey machine's shades depend on all the colours together,
 * so for that it keeps 15 bits of each, and a `ShadeNarrower` must follow.
 */
export function narrowerFor({ grey, words }: Hardware, given?: readonly Rgba[]): Narrower {
  if (words.hasOtherCharts && given?.some((colour) => !isTransparent(colour))) {
    return new GivenPaletteNarrower(words, given);
  }
  return new Narrower(grey ? rgbWords("0BBBBBGGGGGRRRRR") : words);
}

/** Whether to read a file as the machine's palette words: it is short, and no paint program's. */
export function holdsWords(bytes: Uint8Array): boolean {
  return bytes.length < ACT_BYTES && !isEditorFile(bytes);
}

/** The colours of a file in the machine's own format, as many as it can show at once. */
export function unpackPalettes(bytes: Uint8Array, machine: Hardware): Rgba[] {
  const { name, words, palettes, colours } = machine;
  const shown = bytes.subarray(0, palettes * colours * words.wordBytes);
  const converter = worded("readPalette and writePalette", `pal2ff | ff2pal --all --as ${name}`);
  const wayOut = `convert it with ${converter}`;
  return readWords(isEditorFile(bytes) ? bytes : shown, "the palette file", words, wayOut);
}

/** The entries of the palettes that a user gave, as colours or as the machine's words. */
export function readGivenColours(given: Palette | Uint8Array, { words }: Hardware): Rgba[] {
  if (given instanceof Uint8Array) return readWords(given, "the palette to use", words);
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
  { words: { wordBytes, read, write } }: Hardware,
  given?: Palette | Uint8Array,
): Uint8Array {
  const bytes = write(entries);
  if (!(given instanceof Uint8Array)) return bytes;
  for (let at = 0; at < Math.min(given.length, bytes.length); at += wordBytes) {
    const word = given.subarray(at, at + wordBytes);
    if (write(read(word)).every((byte, i) => byte === bytes[at + i])) bytes.set(word, at);
  }
  return bytes;
}
