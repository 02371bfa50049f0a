import { wholePixels } from "../../farbfeld/pixel-views.js";
import { FULL, getPixel, pixelBytes, type Rgba } from "../../farbfeld/rgba.js";
import { viewOf } from "../../io/bytes.js";
import { type ColourWord, narrowChannel, widen, writeWord } from "../../palette/colour-word.js";
import type { FormatContext, Kernel, PixelPacker } from "../format.js";

function over(value: number, alpha: number, background: number): number {
  return Math.round((value * alpha + background * (FULL - alpha)) / FULL);
}

/**
 * The pixel for each value of each byte of a colour word. Widening only repeats bits, so a whole
 * word's pixel is the OR of its bytes' pixels.
 */
function pixelsByByte(layout: ColourWord): BigInt64Array {
  const colours = Array.from({ length: layout.bytes * 256 }, (_, i) => {
    const place = layout.bigEndian ? layout.bytes - 1 - (i >> 8) : i >> 8;
    return widen((i & 255) << (8 * place), layout);
  });
  return wholePixels(pixelBytes(colours));
}

function decoder(layout: ColourWord): Kernel["unpack"] {
  const size = layout.bytes;
  const parts = pixelsByByte(layout);
  return (bytes, output) => {
    const pixels = wholePixels(output);
    for (let i = 0, at = 0; i < pixels.length; i++, at += size) {
      let pixel = parts[bytes[at]];
      if (size > 1) pixel |= parts[256 | bytes[at + 1]];
      if (size > 2) pixel |= parts[512 | bytes[at + 2]];
      pixels[i] = pixel;
    }
  };
}

function encoder(layout: ColourWord, background: Rgba): Kernel["pack"] {
  const { bytes: size, red, green, blue } = layout;

  /** Returns whether they all were. With no rare branch in it, V8 lifts its checks out of the loop. */
  function packAsOpaque(pixels: DataView, bytes: DataView, count: number): boolean {
    let alpha = -1;
    for (let i = 0; i < count; i++) {
      const rg = pixels.getInt32(i << 3);
      const ba = pixels.getInt32((i << 3) | 4);
      const word =
        narrowChannel(rg >>> 16, red) |
        narrowChannel(rg & 0xffff, green) |
        narrowChannel(ba >>> 16, blue);
      writeWord(bytes, i * size, word, layout);
      alpha &= ba;
    }
    return (alpha & FULL) === FULL;
  }

  function blend(pixels: DataView, bytes: DataView, count: number): void {
    for (let i = 0; i < count; i++) {
      const { r, g, b, a } = getPixel(pixels, i << 3);
      if (a === FULL) continue;
      const word =
        narrowChannel(over(r, a, background.r), red) |
        narrowChannel(over(g, a, background.g), green) |
        narrowChannel(over(b, a, background.b), blue);
      writeWord(bytes, i * size, word, layout);
    }
  }

  return (pixels, bytes) => {
    const [from, into, count] = [viewOf(pixels), viewOf(bytes), bytes.length / size];
    if (!packAsOpaque(from, into, count)) blend(from, into, count);
  };
}

/** Each pixel as a word of red, green and blue bits. */
export function directColour(layout: ColourWord, { background }: FormatContext): PixelPacker {
  return {
    takes: "pixels",
    pixelBytes: layout.bytes,
    pack: encoder(layout, background),
    unpack: decoder(layout),
  };
}
