import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readPicture } from "../../src/index.js";
import { readFarbfeld, writeFarbfeld } from "../../src/picture/in-memory.js";
import { quantize } from "../../src/quantize/quantize.js";
import { ROOT } from "../support/commands.js";
import { header } from "../support/pictures.js";

/** Each pixel as 16 hex digits. */
export function pixelsOf(farbfeld) {
  return farbfeld.toString("hex", 16).match(/.{16}/g) ?? [];
}

export function distinct(farbfeld) {
  return [...new Set(pixelsOf(farbfeld))];
}

/** An opaque picture whose 8-bit red, green and blue `paint` gives. */
export function painted(width, height, paint) {
  const bytes = Array.from({ length: width * height }, (_, i) =>
    [...paint(i % width, Math.floor(i / width)), 255].flatMap((value) => [value, value]),
  );
  return Buffer.concat([header(width, height), Buffer.from(bytes.flat())]);
}

export function quantized(farbfeld, options) {
  return Buffer.from(writeFarbfeld(quantize(readFarbfeld(farbfeld), options)));
}

/** The photograph of the fixtures, as farbfeld of this size. */
export async function photograph(width, height) {
  const file = readFileSync(join(ROOT, "fixtures/photo.jpg"));
  return Buffer.from(writeFarbfeld(await readPicture(file, { cover: { width, height } })));
}

export function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
