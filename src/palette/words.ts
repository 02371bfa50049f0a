import { viewOf } from "../io/bytes.js";
import type { Rgba } from "../picture/rgba.js";
import { greyRamp, luma601 } from "./colour.js";
import { colourWord, narrow, readWord, widen, writeWord } from "./colour-word.js";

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
        writeWord(viewOf(bytes), i * size, narrow(colour, layout), layout);
      }
      return bytes;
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
