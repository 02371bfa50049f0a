import { viewOf } from "../../io/bytes.js";
import { roundUp } from "../../io/numbers.js";
import { over } from "../../palette/background.js";
import { luma601 } from "../../palette/colour.js";
import {
  type ColourWord,
  colourWord,
  narrowChannel,
  type PaletteWords,
  rgbWords,
  widen,
  writeWord,
} from "../../palette/words.js";
import { boundToBuffers, pixelWords } from "../../picture/fast-loops.js";
import { FULL, pixelBytes, type Rgba } from "../../picture/rgba.js";
import type { Format, FormatContext, Kernel, PixelPacker } from "../format.js";

/**
 * The pixel for each value of each byte of a colour word. Widening only repeats bits, so a whole
 * word's pixel is the OR of its bytes' pixels.
 */
function pixelsByByte(layout: ColourWord): Uint8Array {
  const colours = Array.from({ length: layout.bytes * 256 }, (_, i) => {
    const place = layout.bigEndian ? layout.bytes - 1 - (i >> 8) : i >> 8;
    return widen((i & 255) << (8 * place), layout);
  });
  return pixelBytes(colours);
}

function decoder(layout: ColourWord): Kernel["unpack"] {
  const size = layout.bytes;
  return boundToBuffers((bytes, output) => {
    const [firstParts, secondParts] = pixelWords(pixelsByByte(layout));
    const [firsts, seconds] = pixelWords(output);
    return (run, { byteOffset, length }) => {
      const end = (byteOffset + length) >> 2;
      let at = run.byteOffset | 0;
      for (let i = byteOffset >> 2; i < end; i += 2, at = (at + size) | 0) {
        // A byte that the word does not have counts as 0, which adds nothing.
        const a = bytes[at] << 1;
        const b = size > 1 ? (256 | bytes[(at + 1) | 0]) << 1 : 0;
        const c = size > 2 ? (512 | bytes[(at + 2) | 0]) << 1 : 0;
        const d = size > 3 ? (768 | bytes[(at + 3) | 0]) << 1 : 0;
        firsts[i] = firstParts[a] | firstParts[b] | firstParts[c] | firstParts[d];
        seconds[i] = secondParts[a] | secondParts[b] | secondParts[c] | secondParts[d];
      }
    };
  });
}

function encoder(layout: ColourWord, background: Rgba): Kernel["pack"] {
  const { bytes: size, red, green, blue, alpha, isGrey } = layout;
  const keepsAlpha = alpha.bits > 0;
  // In the library, which is not bundled, V8 would fetch an import anew for each pixel.
  const opaque = FULL;
  const blend = over;
  return boundToBuffers((input, output) => {
    const pixels = viewOf(input);
    const bytes = viewOf(output);
    return ({ byteOffset, length }, run) => {
      const end = (byteOffset + length) | 0;
      for (let i = byteOffset | 0, at = run.byteOffset | 0; i < end; i += 8, at = (at + size) | 0) {
        const rg = pixels.getInt32(i);
        const ba = pixels.getInt32(i | 4);
        let r = rg >>> 16;
        let g = rg & 0xffff;
        let b = ba >>> 16;
        const a = ba & 0xffff;
        if (a !== opaque && !keepsAlpha) {
          r = blend(r, a, background.r);
          g = blend(g, a, background.g);
          b = blend(b, a, background.b);
        }
        if (isGrey) r = g = b = luma601(r, g, b);
        const word = narrowChannel(r, red) | narrowChannel(g, green) | narrowChannel(b, blue);
        writeWord(bytes, at, keepsAlpha ? word | narrowChannel(a, alpha) : word, layout);
      }
    };
  });
}

/** Each pixel as a word with some bits for each channel. */
function directColour(layout: ColourWord, { background }: FormatContext): PixelPacker {
  return {
    takes: "pixels",
    pixelBytes: layout.bytes,
    pack: encoder(layout, background),
    unpack: decoder(layout),
  };
}

// Direct colour by a name such as rgb565 or rgba5551be: the channels, a width for each, and "be" if
// the word is stored high byte first.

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

/** The word that a name in lower case spells out, if it spells out exactly one. */
function spelledWord(
  name: string,
): { channels: string; pattern: string; order?: "big" } | undefined {
  const [, channels = "", digits = "", order] = /^([rgbaxl]{1,5})(\d+)(be)?$/.exec(name) ?? [];
  if (!CHANNEL_SETS.includes([...channels.replace("x", "")].sort().join(""))) return undefined;
  const [widths, otherWidths] = widthsIn(digits, channels.length);
  if (!widths || otherWidths) return undefined;
  const bits = widths.map((width, i) => channels[i].toUpperCase().repeat(width)).join("");
  if (bits.length > MAX_WORD_BITS) return undefined;

  const pattern = bits.padStart(roundUp(bits.length, 8), "0");
  // Channels of a byte each are stored in the order of the name.
  const bigEndian = order !== undefined || widths.every((width) => width === 8);
  return { channels, pattern, order: bigEndian ? "big" : undefined };
}

export function directFormat(text: string): Format | undefined {
  const name = text.toLowerCase();
  const word = spelledWord(name);
  if (!word) return undefined;
  const { channels, pattern, order } = word;
  return {
    name,
    depths: [],
    channels,
    bigEndian: order === "big",
    packer: (context) => directColour(colourWord(pattern, order), context),
  };
}

/** A palette whose entries are the pixels of a direct format. */
export function directWords(text: string): PaletteWords | undefined {
  const word = spelledWord(text.toLowerCase());
  return word && rgbWords(word.pattern, word.order);
}
