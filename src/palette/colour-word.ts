import { channelLevels, FULL, type Rgba } from "../picture/rgba.js";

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

/** A word of one or two bytes, as palettes have. */
export function readWord(view: DataView, at: number, { bytes, bigEndian }: ColourWord): number {
  return bytes === 1 ? view.getUint8(at) : view.getUint16(at, !bigEndian);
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
