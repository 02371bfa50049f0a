import { viewOf } from "../io/bytes.js";
import { FarbkitError } from "../io/error.js";
import { ColourTable } from "../palette/colour-table.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import { getPixel } from "../picture/rgba.js";
import { TileSet } from "../picture/tile-set.js";
import { type Cells, cornerOf } from "./cells.js";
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

/**
 * Has `fill` draw each cell in turn into a square, and keeps the squares that are new. It passes over
 * a cell that is known to repeat an earlier one.
 */
function gather(
  { columns, rows, firstEqual }: Cells,
  fill: (square: Uint16Array, cell: number) => void,
): Mosaic {
  const square = new Uint16Array(TILE_PIXELS);
  const words = new Int32Array(square.buffer);
  const squares = new TileSet(SQUARE_WORDS);
  const cells = new Int32Array(columns * rows);
  for (let cell = 0; cell < cells.length; cell++) {
    const first = firstEqual?.[cell] ?? cell;
    if (first === cell) fill(square, cell);
    cells[cell] = first === cell ? squares.add(words) : cells[first];
    if (cells[cell] === MAX_SQUARES) throw tooManySquares();
  }
  const { buffer } = squares.words;
  const inksOf = (i: number): Uint16Array =>
    new Uint16Array(buffer, i * square.byteLength, TILE_PIXELS);
  return {
    columns,
    rows,
    squares: Array.from({ length: squares.size }, (_, i) => inksOf(i)),
    cells,
  };
}

/** Cuts up an indexed picture. Its squares hold its indices in the place of inks. */
export function cutIndices(indices: Uint8Array, grid: Cells): Mosaic {
  const width = grid.columns * TILE_SIDE;
  const fill = (square: Uint16Array, cell: number): void => {
    const corner = cornerOf(cell, grid);
    for (let i = 0; i < TILE_PIXELS; i++) square[i] = indices[corner + (i >> 3) * width + (i & 7)];
  };
  return gather(grid, fill);
}

/** Cuts a picture into squares of inks. Of one that streams, it holds a row of tiles at a time. */
export function cut(grid: Cells, inks: Inks): Mosaic {
  const { reader } = grid;
  const { stored } = reader;
  // A stream gives a whole row of tiles, and a decoded file just the tile that is wanted.
  const width = stored ? TILE_SIDE : reader.width;
  const bytes = new Uint8Array(width * TILE_SIDE * PIXEL_BYTES);
  const rows = Array.from({ length: TILE_SIDE }, (_, y) =>
    bytes.subarray(y * width * PIXEL_BYTES, (y + 1) * width * PIXEL_BYTES),
  );
  const pixels = new Int32Array(bytes.buffer);
  const decided = new ColourTable();

  const decide = (at: number): number => {
    const ink = inks.take(getPixel(viewOf(bytes), at * 4));
    if (decided.size < MAX_REMEMBERED) decided.set(pixels[at], pixels[at + 1], ink);
    return ink;
  };
  const fill = (square: Uint16Array, cell: number): void => {
    const left = stored ? 0 : (cell % grid.columns) * TILE_SIDE;
    if (stored) {
      const corner = cornerOf(cell, grid);
      for (let y = 0; y < TILE_SIDE; y++) stored.paint(rows[y], corner + y * reader.width);
    } else if (left === 0) {
      reader.readBytes(bytes);
    }
    for (let i = 0; i < TILE_PIXELS; i++) {
      const at = ((i >> 3) * width + left + (i & 7)) * 2;
      const ink = decided.get(pixels[at], pixels[at + 1]);
      square[i] = ink >= 0 ? ink : decide(at);
    }
  };
  return gather(grid, fill);
}
