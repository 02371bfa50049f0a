import type { Format } from "../codec/format.js";
import { contextFor } from "../codec/options.js";
import { decodeImage, encode, wordsOf } from "../convert/index.js";
import type { Machine } from "../machines/machine.js";
import { greyRamp } from "../palette/colour.js";
import { firstColours, type Palette } from "../palette/picture-colours.js";
import type { PaletteWords } from "../palette/words.js";
import { stripOf } from "../picture/image.js";
import { ColourGrid } from "./colour-grid.js";
import { ColourList } from "./colour-list.js";
import type { Gamut } from "./gamut.js";

/** The most colours that a format holds: Infinity for direct colour. */
export function coloursHeld({ depths }: Format): number {
  return 2 ** (depths.at(-1) ?? Infinity);
}

/** Finds a direct format's levels by encoding a ramp of greys and decoding it again. */
function directGamut(format: Machine): Gamut {
  const ramp = stripOf(greyRamp(256));
  const shown = decodeImage(encode(ramp, { format }), { format, width: ramp.width, height: 1 });
  const levels = firstColours([shown.data], ramp.width);
  return format.grey ? new ColourList(levels) : new ColourGrid(levels);
}

function paletteGamut({ wordBytes, chart, read, write }: PaletteWords): Gamut {
  if (wordBytes > 1) return new ColourGrid(read(write(greyRamp(256))));
  // A byte has few enough values to list every colour.
  return new ColourList(chart ?? read(new Uint8Array(256).map((_, byte) => byte)));
}

/** What a machine can show when it has `count` colours. Undefined if it takes any colours. */
export function machineGamut(machine: Machine, count: number, chart?: Palette): Gamut | undefined {
  const { grey, colours, words, wordsServe = Infinity } = machine;
  const holds = coloursHeld(machine);
  if (holds === Infinity) return directGamut(machine);
  if (grey || colours) return new ColourList(contextFor({ format: machine }).palette);
  return words && count <= wordsServe ? paletteGamut(wordsOf(machine.name, chart)) : undefined;
}
