// A decoded file keeps its pixels as compactly as the file did, and widens them only as they are
// read. So a large 1-bit picture does not take 64 bits a pixel.

import { viewOf } from "../io/bytes.js";
import { plural } from "../io/text.js";
import { PIXEL_BYTES } from "./farbfeld.js";
import type { Reporter } from "./files/kind.js";
import type { Indexed } from "./image.js";
import { extended, MAX_ENTRIES, usedIndices } from "./indexed.js";
import { type Paint, type PictureHead, PixelReader } from "./reader.js";
import { pixelBytes, type Rgba, rgba8 } from "./rgba.js";
import type { Size } from "./size.js";

export interface Raster extends PictureHead {
  readonly paint: Paint;
}

export function rasterReader(raster: Raster): PixelReader {
  let done = 0;
  const read = (into: Uint8Array): number => {
    const count = Math.min(into.length / PIXEL_BYTES, raster.width * raster.height - done);
    raster.paint(into.subarray(0, count * PIXEL_BYTES), done);
    done += count;
    return count * PIXEL_BYTES;
  };
  return new PixelReader({ read }, raster);
}

/** Pixels that are a byte each, and pick one of up to 256 colours. */
export function paintFromTable(indices: Uint8Array, colours: readonly Rgba[]): Paint {
  const table = new Int32Array(pixelBytes(colours).buffer);
  return (into, first) => {
    const words = new Int32Array(into.buffer, into.byteOffset, into.length / 4);
    for (let i = 0, pixel = first; i < words.length; i += 2) {
      const entry = indices[pixel++] * 2;
      words[i] = table[entry];
      words[i + 1] = table[entry + 1];
    }
  };
}

/** A reader of a picture that is only indices and their palette. */
export function indexedReader({ width, height }: Size, indexed: Indexed): PixelReader {
  const paint = paintFromTable(indexed.indices, indexed.palette);
  const stored = { bytes: indexed.indices, pixelBytes: 1, paint };
  return rasterReader({ width, height, indexed, paint, stored });
}

/** A picture with indices of its own. Those past its palette are black, as in other programs. */
export function indexedRaster(
  size: Size,
  { indices, palette: given }: Indexed,
  { name, warn }: Reporter,
): Raster {
  const highest = given.length < MAX_ENTRIES ? (usedIndices(indices).at(-1) ?? 0) : 0;
  if (highest >= given.length) {
    warn(
      `${name} uses index ${highest}, but its palette has ${plural(given.length, "colour")}, so that is black`,
    );
  }
  const palette = extended(given, highest + 1, rgba8(0, 0, 0));
  const { width, height } = size;
  const paint = paintFromTable(indices, palette);
  return {
    width,
    height,
    indexed: { indices, palette },
    paint,
    stored: { bytes: indices, pixelBytes: 1, paint },
  };
}

/** Pixels of 1 to 4 samples: grey, grey and alpha, RGB, or RGB and alpha. */
export function paintFromSamples(samples: Uint8Array, channels: number, depth: 8 | 16): Paint {
  const sampleBytes = depth / 8;
  const step = channels * sampleBytes;
  const green = channels > 2 ? sampleBytes : 0;
  const blue = green * 2;
  const alpha = channels % 2 === 0 ? step - sampleBytes : 0;
  // Widening a byte repeats it, so there the low byte of a sample is the high one again.
  const low = sampleBytes - 1;
  return (into, first) => {
    const view = viewOf(into);
    for (let i = 0, at = first * step; i < into.length; i += PIXEL_BYTES, at += step) {
      const r = (samples[at] << 8) | samples[at + low];
      const g = (samples[at + green] << 8) | samples[at + green + low];
      const b = (samples[at + blue] << 8) | samples[at + blue + low];
      const a = alpha === 0 ? 0xffff : (samples[at + alpha] << 8) | samples[at + alpha + low];
      view.setInt32(i, (r << 16) | g);
      view.setInt32(i + 4, (b << 16) | a);
    }
  };
}

/** A picture whose pixels are `channels` bytes each, as `paintFromSamples` takes them. */
export function samplesRaster(
  { width, height }: Size,
  bytes: Uint8Array,
  channels: number,
): Raster {
  const paint = paintFromSamples(bytes, channels, 8);
  return { width, height, paint, stored: { bytes, pixelBytes: channels, paint } };
}

/** Gives each value of `depth` bits a byte. `rowAt` tells where a row starts, high bits first. */
export function unpackRows(
  bytes: Uint8Array,
  { width, height }: Size,
  depth: number,
  rowAt: (y: number) => number,
): Uint8Array {
  const values = new Uint8Array(width * height);
  const mask = (1 << depth) - 1;
  for (let y = 0, to = 0; y < height; y++) {
    const start = rowAt(y);
    for (let bit = 0, end = width * depth; bit < end; bit += depth) {
      values[to++] = (bytes[start + (bit >>> 3)] >> (8 - depth - (bit & 7))) & mask;
    }
  }
  return values;
}
