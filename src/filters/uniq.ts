import type { Sink } from "../io/bytes.js";
import { checkInteger } from "../io/numbers.js";
import { checkFitsMemory } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import { MAX_SIDE } from "../picture/size.js";
import { TileSet } from "../picture/tile-set.js";
import { PixelWriter } from "../picture/writer.js";
import { batchBuffer, bytesOfWords, countTiles, PIXEL_WORDS, readWords } from "./raw-pixels.js";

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
    const length = readWords(input, batch);
    for (let at = 0; at < length; at += tileWords) kept.add(batch, at);
  }
  const output = new PixelWriter(sink, { width, height: kept.size * tileHeight });
  output.writeBytes(bytesOfWords(kept.words));
}
