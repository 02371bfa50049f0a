import { MemorySink, MemorySource } from "../../src/io/memory.js";
import { PixelReader } from "../../src/picture/reader.js";
import { header } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

/** A picture of random pixels. */
export function noise(width, height, seed = 1) {
  return Buffer.concat([header(width, height), randomBytes(width * height * 8, seed)]);
}

/** A picture whose pixel at each position is the 8 bytes that `pixel(x, y)` returns. */
export function draw(width, height, pixel) {
  const pixels = Array.from({ length: width * height }, (_, i) =>
    pixel(i % width, Math.floor(i / width)),
  );
  return Buffer.concat([header(width, height), ...pixels]);
}

export function pixelOf(farbfeld, x, y) {
  const at = 16 + (y * farbfeld.readUInt32BE(8) + x) * 8;
  return farbfeld.subarray(at, at + 8);
}

/** What `filter(reader, sink, ...args)` writes for this input. */
export function through(filter, input, ...args) {
  const sink = new MemorySink();
  filter(new PixelReader(new MemorySource(input)), sink, ...args);
  return Buffer.from(sink.bytes());
}
