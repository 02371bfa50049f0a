import { PIXEL_BYTES } from "../picture/farbfeld.js";
import { neverInlined, pixelWords, wholePixels, worthWholePixels } from "../picture/fast-loops.js";
import { pixelBytes, type Rgba } from "../picture/rgba.js";

/** Fills `pixels`, the start of the output, for the indices from `first` on. */
type Paint = (pixels: Uint8Array, first: number) => void;

/**
 * Gives a picture's `total` indices their colours; those past the palette get transparent black.
 * The buffers are bound here, once, because V8 then compiles them in as constants.
 */
export function painter(
  indices: Uint8Array,
  output: Uint8Array,
  total: number,
  palette: readonly Rgba[],
): Paint {
  const table = new Uint8Array(256 * PIXEL_BYTES);
  table.set(pixelBytes(palette));
  const [pixels, colours] = [output, table].map(wholePixels);
  const [firsts, seconds] = pixelWords(output);
  const [firstWords, secondWords] = pixelWords(table);
  const fast = worthWholePixels(total);

  /** The fast path. Unrolled by four, since the loop's own steps cost as much as a pixel. */
  const paintFours = (first: number, count: number): void => {
    const start = first | 0;
    for (let i = 0, end = count | 0; i < end; i += 4) {
      const at = (start + i) | 0;
      pixels[i] = colours[indices[at]];
      pixels[i | 1] = colours[indices[(at + 1) | 0]];
      pixels[i | 2] = colours[indices[(at + 2) | 0]];
      pixels[i | 3] = colours[indices[(at + 3) | 0]];
    }
  };

  const paintEach = (first: number, start: number, end: number): void => {
    for (let i = start; i < end; i++) {
      const colour = indices[first + i] << 1;
      firsts[i << 1] = firstWords[colour];
      seconds[i << 1] = secondWords[colour];
    }
  };

  return neverInlined<Paint>(({ length }, first) => {
    const count = length / PIXEL_BYTES;
    const done = fast ? count & ~3 : 0;
    paintFours(first, done);
    paintEach(first, done, count);
  });
}
