// Direct colour by a name such as rgb565 or rgba5551be: the channels, a width for each, and "be" if
// the word is stored high byte first.

import { roundUp } from "../../io/numbers.js";
import { colourWord } from "../../palette/colour-word.js";
import type { Format } from "../format.js";
import { directColour } from "./direct.js";

const MAX_WORD_BITS = 32;

/** What a pixel can be made of, in alphabetical order and leaving unused bits aside. */
const CHANNEL_SETS = ["bgr", "abgr", "l", "al", "a"];

/** Every way to read `digits` as `count` widths of 1 to 16 bits. */
function widthsIn(digits: string, count: number): number[][] {
  if (count === 0) return digits === "" ? [[]] : [];
  return [/^[1-9]/, /^1[0-6]/].flatMap((first) => {
    const [width] = first.exec(digits) ?? [];
    if (!width) return [];
    return widthsIn(digits.slice(width.length), count - 1).map((rest) => [Number(width), ...rest]);
  });
}

/** The format that a name spells out, if it spells out exactly one. */
export function directFormat(text: string): Format | undefined {
  const name = text.toLowerCase();
  const [, channels = "", digits = "", order] = /^([rgbaxl]{1,5})(\d+)(be)?$/.exec(name) ?? [];
  if (!CHANNEL_SETS.includes([...channels.replace("x", "")].sort().join(""))) return undefined;
  const [widths, otherWidths] = widthsIn(digits, channels.length);
  if (!widths || otherWidths) return undefined;
  const bits = widths.map((width, i) => channels[i].toUpperCase().repeat(width)).join("");
  if (bits.length > MAX_WORD_BITS) return undefined;

  const pattern = bits.padStart(roundUp(bits.length, 8), "0");
  // Channels of a byte each are stored in the order of the name.
  const bigEndian = order !== undefined || widths.every((width) => width === 8);
  return {
    name,
    depths: [],
    channels,
    bigEndian,
    packer: (context) => directColour(colourWord(pattern, bigEndian ? "big" : "little"), context),
  };
}
