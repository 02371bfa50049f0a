import { viewOf } from "../io/bytes.js";
import { channelLevels, FULL, grey, type Rgba } from "../picture/rgba.js";
import { greyRamp, luma601 } from "./colour.js";

/** Where one channel lies in a word. One that the word lacks has no bits, and one level. */
export interface Field {
  readonly shift: number;
  readonly bits: number;
  /** The 16-bit value of each level. */
  readonly levels: Uint16Array;
}

/** A colour packed into one to four bytes. */
export interface ColourWord {
  readonly bytes: number;
  readonly bigEndian: boolean;
  readonly red: Field;
  readonly green: Field;
  readonly blue: Field;
  readonly alpha: Field;
  /** It holds brightness, so red, green and blue are one field. */
  readonly isGrey: boolean;
}

function field(pattern: string, letter: string, whenAbsent = 0): Field {
  if (!pattern.includes(letter)) return { shift: 0, bits: 0, levels: Uint16Array.of(whenAbsent) };
  const bits = pattern.lastIndexOf(letter) - pattern.indexOf(letter) + 1;
  return {
    shift: pattern.length - 1 - pattern.lastIndexOf(letter),
    bits,
    levels: channelLevels(bits),
  };
}

/** A word drawn high bit first, such as `0BBBBBGGGGGRRRRR`. `A` is alpha, and `L` brightness. */
export function colourWord(pattern: string, order: "little" | "big" = "little"): ColourWord {
  const isGrey = pattern.includes("L");
  const [red, green, blue] = [...(isGrey ? "LLL" : "RGB")].map((letter) => field(pattern, letter));
  return {
    bytes: pattern.length / 8,
    bigEndian: order === "big",
    red,
    green,
    blue,
    alpha: field(pattern, "A", FULL),
    isGrey,
  };
}

/** A 16-bit value in its place in the word, less its low bits. */
export function narrowChannel(value: number, { shift, bits }: Field): number {
  return (value >> (16 - bits)) << shift;
}

function widenChannel(word: number, { shift, levels }: Field): number {
  return levels[(word >> shift) & (levels.length - 1)];
}

export function narrow({ r, g, b }: Rgba, { red, green, blue }: ColourWord): number {
  return narrowChannel(r, red) | narrowChannel(g, green) | narrowChannel(b, blue);
}

export function widen(word: number, { red, green, blue, alpha }: ColourWord): Rgba {
  return {
    r: widenChannel(word, red),
    g: widenChannel(word, green),
    b: widenChannel(word, blue),
    a: widenChannel(word, alpha),
  };
}

function readWord(view: DataView, at: number, { bytes, bigEndian }: ColourWord): number {
  let word = 0;
  for (let i = 0; i < bytes; i++)
    word = (word << 8) | view.getUint8(at + (bigEndian ? i : bytes - 1 - i));
  return word;
}

export function writeWord(
  view: DataView,
  at: number,
  word: number,
  { bytes, bigEndian }: ColourWord,
): void {
  if (bytes === 1) {
    view.setUint8(at, word);
  } else if (bytes === 2) {
    view.setUint16(at, word, !bigEndian);
  } else if (bytes === 3) {
    view.setUint8(bigEndian ? at : at + 2, word >> 16);
    view.setUint16(bigEndian ? at + 1 : at, word, !bigEndian);
  } else {
    view.setInt32(at, word, !bigEndian);
  }
}

/** How a machine stores the colours of a palette. */
export interface PaletteWords {
  /** A palette is a whole number of words of this size. */
  readonly wordBytes: number;
  readonly bigEndian?: boolean;
  /** Every colour, where words pick from a chart and are not levels of red, green and blue. */
  readonly chart?: readonly Rgba[];
  /** Emulators disagree on that chart, so the user may give another. */
  readonly hasOtherCharts?: true;
  /** The user has done so. */
  readonly isGiven?: boolean;
  read(bytes: Uint8Array): Rgba[];
  /** Narrows each colour to one that the machine can show. */
  write(colours: readonly Rgba[]): Uint8Array;
}

/** A word for each colour, drawn high bit first, such as `0BBBBBGGGGGRRRRR`. */
export function rgbWords(pattern: string, order?: "big"): PaletteWords {
  const layout = colourWord(pattern, order);
  const size = layout.bytes;
  return {
    wordBytes: size,
    bigEndian: layout.bigEndian,
    read: (bytes) =>
      Array.from({ length: bytes.length / size }, (_, i) =>
        widen(readWord(viewOf(bytes), i * size, layout), layout),
      ),
    write(colours) {
      const bytes = new Uint8Array(colours.length * size);
      for (const [i, colour] of colours.entries()) {
        const { r, g, b, a } = colour;
        const shown = layout.isGrey ? grey(luma601(r, g, b)) : colour;
        const word = narrow(shown, layout) | narrowChannel(a, layout.alpha);
        writeWord(viewOf(bytes), i * size, word, layout);
      }
      return bytes;
    },
  };
}

/** What rgbgfx's word for transparency is read as. To the console, and to other programs, it is black. */
export const CLEAR_OR_BLACK: Rgba = Object.freeze({ r: 0, g: 0, b: 0, a: 0 });

/**
 * The Game Boy Color's words. It ignores their top bit, so rgbgfx writes 0x8000 as entry 0 of a
 * sub-palette that has transparency, and 0xffff for an unused entry. A palette that has that bit in any
 * other word is not by rgbgfx, so there the bit means nothing.
 */
export function gameBoyColorWords(): PaletteWords {
  const words = rgbWords("0BBBBBGGGGGRRRRR");
  return {
    ...words,
    read(bytes) {
      const colours = words.read(bytes);
      const values = colours.map((_, i) => viewOf(bytes).getUint16(i * 2, true));
      const isMark = (i: number): boolean => i % 4 === 0 && values[i] === 0x8000;
      if (values.some((word, i) => word >= 0x8000 && word !== 0xffff && !isMark(i))) return colours;
      return colours.map((colour, i) => (isMark(i) ? CLEAR_OR_BLACK : colour));
    },
  };
}

/** Four shades to a byte, the first in the low bits. Shade 0 is white. */
export function gameBoyShades(): PaletteWords {
  const shades = greyRamp(4).reverse();
  return {
    wordBytes: 1,
    chart: shades,
    read: (bytes) =>
      [...bytes].flatMap((byte) => [0, 2, 4, 6].map((at) => shades[(byte >> at) & 3])),
    write(colours) {
      const bytes = new Uint8Array(Math.ceil(colours.length / 4));
      for (const [i, { r, g, b }] of colours.entries()) {
        bytes[i >> 2] |= (3 - (luma601(r, g, b) >> 14)) << ((i & 3) * 2);
      }
      return bytes;
    },
  };
}
