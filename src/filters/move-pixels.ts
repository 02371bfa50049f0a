// The filters that only move pixels: crop, enlarge, strip and uniq. A pixel stays in the file's byte
// order, as two 32-bit words.

import { CHUNK_BYTES, type Sink } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { plural } from "../io/text.js";
import { type Colour, toRgba } from "../palette/colour.js";
import type { Coords } from "../picture/coords.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import { checkFitsMemory, MAX_IMAGE_PIXELS } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import { CLEAR, pixelBytes, type Rgba } from "../picture/rgba.js";
import { formatSize, MAX_SIDE, type Size } from "../picture/size.js";
import { TileSet } from "../picture/tile-set.js";
import { PixelWriter } from "../picture/writer.js";

const PIXEL_WORDS = 2;
const CHUNK_PIXELS = CHUNK_BYTES / PIXEL_BYTES;

function bytesOfWords(words: Int32Array, length: number = words.length): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, length * 4);
}

/** Starts the output, after checking that its computed size fits in farbfeld's header. */
function startResult(sink: Sink, size: Size): PixelWriter {
  if (Math.max(size.width, size.height) > MAX_SIDE) {
    fail(
      "usage",
      `the result would be ${formatSize(size)}, but farbfeld ends at ${MAX_SIDE} pixels a side; work on it in parts`,
    );
  }
  return new PixelWriter(sink, size);
}

/** Refuses a piece of a picture, such as a row, that is too large to hold. */
export function checkPiece(what: string, pixels: number): void {
  if (pixels <= MAX_IMAGE_PIXELS) return;
  fail(
    "memory",
    `${what} has ${pixels} pixels, over the limit of ${MAX_IMAGE_PIXELS} in memory; work on it in parts`,
  );
}

/** Room for one piece of a picture, or for as many small ones as one system call can bring. */
function batchBuffer(what: string, pixels: number): Int32Array {
  checkPiece(what, pixels);
  return new Int32Array(Math.max(1, Math.floor(CHUNK_PIXELS / pixels)) * pixels * PIXEL_WORDS);
}

/** Fills as much of `into` as the picture has left, and returns the count of words. */
function readPixelWords(reader: PixelReader, into: Int32Array): number {
  return reader.readBytes(bytesOfWords(into)).length / 4;
}

/** Returns a function that writes any number of pixels of one colour. */
export function colourWriter(output: PixelWriter, colour: Rgba): (pixels: number) => void {
  const chunk = new Uint8Array(Buffer.alloc(CHUNK_BYTES, pixelBytes([colour])));
  return (pixels) => {
    for (let left = pixels; left > 0; left -= CHUNK_PIXELS) {
      output.writeBytes(chunk.subarray(0, left * PIXEL_BYTES));
    }
  };
}

/** How many tiles of `length` pixels lie along one side of a picture, which they must fill. */
function countTiles(side: keyof Size, length: number, picture: Size): number {
  if (picture[side] % length === 0) return picture[side] / length;
  fail(
    "usage",
    `the picture's ${side}, ${picture[side]}, is not a multiple of the tile's, ${length}; check the tile size, or fit the picture with ff-crop`,
  );
}

/** How a window lies over the picture along one axis, in pixels. */
interface Overlap {
  readonly before: number;
  readonly inside: number;
  readonly after: number;
  /** Where in the picture the inside starts. */
  readonly start: number;
}

function overlap(offset: number, length: number, pictureLength: number): Overlap {
  const start = Math.max(offset, 0);
  const before = Math.min(start - offset, length);
  const inside = Math.max(Math.min(pictureLength - start, length - before), 0);
  return { before, inside, after: length - before - inside, start };
}

/** Returns a function that copies a run of pixels. Each run must lie after the last. */
function runCopier(
  input: PixelReader,
  output: PixelWriter,
): (first: number, count: number) => void {
  const buffer = new Uint8Array(CHUNK_BYTES);
  let bufferStart = 0;
  let bufferEnd = 0;
  return (first, count) => {
    const end = (first + count) * PIXEL_BYTES;
    for (let at = first * PIXEL_BYTES; at < end; at = bufferEnd) {
      while (bufferEnd <= at) {
        bufferStart = bufferEnd;
        bufferEnd += input.readBytes(buffer).length;
      }
      output.writeBytes(buffer.subarray(at - bufferStart, end - bufferStart));
    }
  };
}

/**
 * Cuts out a window, filled with `border` where it lies off the picture. Memory use is constant.
 */
export function cropStream(
  input: PixelReader,
  sink: Sink,
  window: Coords & Size,
  border: Colour = CLEAR,
): void {
  checkInteger("x", window.x, -MAX_SIDE, MAX_SIDE);
  checkInteger("y", window.y, -MAX_SIDE, MAX_SIDE);
  const across = overlap(window.x, window.width, input.width);
  const down = overlap(window.y, window.height, input.height);
  const output = new PixelWriter(sink, window);
  const writeBorder = colourWriter(output, toRgba(border));
  const copyRun = runCopier(input, output);

  if (across.inside === 0) {
    writeBorder(window.width * window.height);
  } else {
    writeBorder(window.width * down.before);
    for (let y = down.start; y < down.start + down.inside; y++) {
      writeBorder(across.before);
      copyRun(y * input.width + across.start, across.inside);
      writeBorder(across.after);
    }
    writeBorder(window.width * down.after);
  }
  // Stopping early would hide a truncated input, and kill the program that writes it.
  input.skipRest();
}

/** Repeats each pixel of the first `length` words. Going backwards lets it work in place. */
function widen(words: Int32Array, length: number, times: number): void {
  let to = length * times;
  for (let from = length - PIXEL_WORDS; from >= 0; from -= PIXEL_WORDS) {
    const redGreen = words[from];
    const blueAlpha = words[from + 1];
    for (let i = 0; i < times; i++) {
      words[--to] = blueAlpha;
      words[--to] = redGreen;
    }
  }
}

/** Turns each pixel into a block of `x` by `y`. Holds one row of the result. */
export function enlargeStream(input: PixelReader, sink: Sink, x = 2, y = x): void {
  checkInteger("the x factor", x, 1, MAX_SIDE);
  checkInteger("the y factor", y, 1, MAX_SIDE);
  const size = { width: input.width * x, height: input.height * y };
  const output = startResult(sink, size);
  if (input.bytesLeft === 0) return;

  const rowWords = size.width * PIXEL_WORDS;
  const rows = batchBuffer("a row of the result", size.width);
  const narrowRows = rows.subarray(0, rows.length / x);
  while (input.bytesLeft > 0) {
    const length = readPixelWords(input, narrowRows);
    widen(rows, length, x);
    for (let at = 0; at < length * x; at += rowWords) {
      const row = bytesOfWords(rows.subarray(at, at + rowWords));
      for (let i = 0; i < y; i++) output.writeBytes(row);
    }
  }
}

/** A length of -N means an Nth of the picture's side, rounded down. */
function tileLength(side: keyof Size, asked: number, picture: Size): number {
  if (checkInteger(`the tile ${side}`, asked, -MAX_SIDE, MAX_SIDE) > 0) return asked;
  if (asked === 0) {
    fail(
      "usage",
      `the tile ${side} is 0; give a number of pixels, or -N for an Nth of the picture`,
    );
  }
  return (
    Math.floor(picture[side] / -asked) ||
    fail(
      "usage",
      `a ${side} of ${picture[side]} has no room for ${plural(-asked, "tile")}; give fewer`,
    )
  );
}

/** Some whole rows of tiles, with a cursor that moves through them tile by tile. */
class TileRows {
  readonly words: Int32Array;
  /** The words in a row of a tile, and in a row of the picture. */
  readonly tileWords: number;
  readonly stride: number;
  /** The top left of the present tile. */
  at = 0;
  #column = 0;
  readonly #perRow: number;

  constructor(
    what: string,
    readonly tile: Size,
    perRow: number,
  ) {
    this.#perRow = perRow;
    this.words = batchBuffer(what, tile.width * tile.height * perRow);
    this.tileWords = tile.width * PIXEL_WORDS;
    this.stride = this.tileWords * perRow;
  }

  advance(): void {
    this.at += this.tileWords;
    if (++this.#column < this.#perRow) return;
    this.#column = 0;
    this.at += this.stride * (this.tile.height - 1);
  }
}

function moveTile(from: TileRows, to: TileRows): void {
  const { words: source, tileWords } = from;
  const target = to.words;
  for (let y = 0; y < from.tile.height; y++) {
    const sourceRow = from.at + y * from.stride;
    const targetRow = to.at + y * to.stride;
    for (let i = 0; i < tileWords; i++) target[targetRow + i] = source[sourceRow + i];
  }
  from.advance();
  to.advance();
}

/** Lays the tiles of a sheet out again, `perRow` across. Holds a row of tiles of each sheet. */
export function restrip(input: PixelReader, sink: Sink, asked: Size, perRow: number): void {
  checkInteger("the number of tiles in a row", perRow, 1, MAX_SIDE);
  const tile = {
    width: tileLength("width", asked.width, input),
    height: tileLength("height", asked.height, input),
  };
  const columns = countTiles("width", tile.width, input);
  const tiles = columns * countTiles("height", tile.height, input);
  if (tiles % perRow !== 0) {
    fail(
      "usage",
      `${plural(tiles, "tile")} cannot fill rows of ${perRow}; give a number that divides ${tiles}, or add tiles with ff-crop`,
    );
  }
  const output = startResult(sink, {
    width: tile.width * perRow,
    height: (tiles / perRow) * tile.height,
  });
  if (tiles === 0) return;

  const from = new TileRows("a row of tiles in the input", tile, columns);
  const to = new TileRows("a row of tiles in the result", tile, perRow);
  while (input.bytesLeft > 0) {
    const length = readPixelWords(input, from.words);
    for (from.at = 0; from.at < length; ) {
      moveTile(from, to);
      if (to.at < to.words.length) continue;
      output.writeBytes(bytesOfWords(to.words));
      to.at = 0;
    }
  }
  output.writeBytes(bytesOfWords(to.words, to.at));
}

/**
 * Keeps the first of each tile in a vertical strip. The header needs the final height, so the kept
 * tiles stay in memory until the end.
 */
export function dropRepeatedTiles(input: PixelReader, sink: Sink, tileHeight: number): void {
  checkInteger("the tile height", tileHeight, 1, MAX_SIDE);
  const { width } = input;
  const tiles = countTiles("height", tileHeight, input);
  checkFitsMemory(input);
  if (input.bytesLeft === 0) {
    // Tiles of no width are all alike.
    new PixelWriter(sink, { width, height: Math.min(tiles, 1) * tileHeight }).end();
    return;
  }

  const tileWords = width * tileHeight * PIXEL_WORDS;
  const kept = new TileSet(tileWords, tiles);
  const batch = batchBuffer("a tile", width * tileHeight);
  while (input.bytesLeft > 0) {
    const length = readPixelWords(input, batch);
    for (let at = 0; at < length; at += tileWords) kept.add(batch, at);
  }
  const output = new PixelWriter(sink, { width, height: kept.size * tileHeight });
  output.writeBytes(bytesOfWords(kept.words));
}
