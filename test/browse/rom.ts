import { readFileSync } from "node:fs";
import { join } from "node:path";
import { randomBytes } from "../support/random.js";

export const TILES = readFileSync(join(__dirname, "..", "..", "fixtures", "tiles.chr"));
export const TILES_AT = 0x1003;
export const STREAM_AT = 0x2000;

/** An lz10 stream with no matches in it: a header, and a zero flag before each eight bytes. */
function stored(data: Uint8Array): Uint8Array {
  const body = [...data].flatMap((byte, i) => (i % 8 === 0 ? [0, byte] : [byte]));
  return Uint8Array.of(0x10, data.length, data.length >> 8, 0, ...body);
}

/** Noise, in which the fixture's tiles lie once as they are and once as a stream. */
export const ROM = randomBytes(0x4000);
ROM.set(TILES, TILES_AT);
ROM.set(stored(TILES), STREAM_AT);
