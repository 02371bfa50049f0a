import type { Sink } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { plural } from "../io/text.js";
import type { PixelReader } from "../picture/reader.js";
import { MAX_SIDE, type Size } from "../picture/size.js";
import {
  batchBuffer,
  bytesOfWords,
  countTiles,
  PIXEL_WORDS,
  readWords,
  startResult,
} from "./raw-pixels.js";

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
    const length = readWords(input, from.words);
    for (from.at = 0; from.at < length; ) {
      moveTile(from, to);
      if (to.at < to.words.length) continue;
      output.writeBytes(bytesOfWords(to.words));
      to.at = 0;
    }
  }
  output.writeBytes(bytesOfWords(to.words, to.at));
}
