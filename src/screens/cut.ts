import { viewOf } from "../io/bytes.js";
import { FarbkitError } from "../io/error.js";
import { ColourTable } from "../palette/colour-table.js";
import { PIXEL_BYTES } from "../picture/files/farbfeld.js";
import type { PixelReader } from "../picture/reader.js";
import { getPixel } from "../picture/rgba.js";
import { TileSet } from "../picture/tile-set.js";
import { TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import type { Inks } from "./inks.js";
import type { Grid } from "./options.js";

/** A picture as its distinct 8x8 squares. Flipped or recoloured copies still count as distinct. */
export interface Mosaic extends Grid {
  /** The inks of each square, row by row, in order of first appearance. */
  readonly squares: readonly Uint16Array[];
  /** The square in each cell, in reading order. */
  readonly cells: Int32Array;
}

/** Twice the most that any machine can show: its tiles times its flips times its sub-palettes. */
const MAX_SQUARES = 1 << 17;
/** A photograph has more colours than are worth remembering. */
const MAX_REMEMBERED = 1 << 15;
/** Inks are hashed and compared two at a time. */
const SQUARE_WORDS = TILE_PIXELS / 2;

function tooManySquares(): FarbkitError {
  return new FarbkitError(
    "memory",
    `the screen has more than ${MAX_SQUARES} different tiles, which fit no machine; work on it in parts`,
  );
}

/** Reads a picture a row of tiles at a time, and keeps only what it has not seen before. */
export function cut(reader: PixelReader, grid: Grid, inks: Inks): Mosaic {
  const { width } = reader;
  const bytes = new Uint8Array(width * TILE_SIDE * PIXEL_BYTES);
  const pixels = new Int32Array(bytes.buffer);
  const square = new Uint16Array(TILE_PIXELS);
  const squareWords = new Int32Array(square.buffer);
  const decided = new ColourTable();
  const squares = new TileSet(SQUARE_WORDS);

  const decide = (at: number): number => {
    const ink = inks.take(getPixel(viewOf(bytes), at * 4));
    if (decided.size < MAX_REMEMBERED) decided.set(pixels[at], pixels[at + 1], ink);
    return ink;
  };
  const squareAt = (left: number): number => {
    for (let i = 0; i < TILE_PIXELS; i++) {
      const at = ((i >> 3) * width + left + (i & 7)) * 2;
      const ink = decided.get(pixels[at], pixels[at + 1]);
      square[i] = ink >= 0 ? ink : decide(at);
    }
    const number = squares.add(squareWords);
    if (number === MAX_SQUARES) throw tooManySquares();
    return number;
  };

  const cells = new Int32Array(grid.columns * grid.rows);
  for (let cell = 0; cell < cells.length; ) {
    reader.readBytes(bytes);
    for (let left = 0; left < width; left += TILE_SIDE) cells[cell++] = squareAt(left);
  }
  const { buffer } = squares.words;
  const inksOf = (i: number): Uint16Array =>
    new Uint16Array(buffer, i * square.byteLength, TILE_PIXELS);
  return { ...grid, squares: Array.from({ length: squares.size }, (_, i) => inksOf(i)), cells };
}
