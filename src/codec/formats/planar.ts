import { viewOf } from "../../io/bytes.js";
import { boundToBuffers } from "../../picture/fast-loops.js";
import type { Size } from "../../picture/size.js";
import type { Kernel } from "../format.js";
import type { PlaneMap } from "./plane-map.js";

const LOW_NIBBLES = 0x0f0f0f0f;

/** For each eight pixels of a tile, and each bit of their indices, where its byte lies in the tile. */
function byteOffsets({ passes, depth }: PlaneMap, { width, height }: Size): Int32Array {
  const rowBytes = width / 8;
  const offsets = new Int32Array(rowBytes * height * depth);
  let offset = 0;
  for (const pass of passes) {
    for (let y = 0; y < height; y++) {
      for (const [plane] of pass) {
        for (let x = 0; x < rowBytes; x++) offsets[(y * rowBytes + x) * depth + plane] = offset++;
      }
    }
  }
  return offsets;
}

/**
 * Turns the bytes of four planes into the nibbles of eight pixels, or back. The low nibbles of a
 * word make a square of 4x4 bits, as do the high ones, and each is mirrored in its diagonal.
 */
function transpose(word: number): number {
  const bits = (word ^ (word >>> 7)) & 0x00aa00aa;
  const half = word ^ bits ^ (bits << 7);
  const pairs = (half ^ (half >>> 14)) & 0x0000cccc;
  return half ^ pairs ^ (pairs << 14);
}

/**
 * The fast path for maps in which each byte holds one plane of eight pixels, and each plane is
 * stored once. Those pixels are two 32-bit words, read in the byte order that puts the one for the
 * byte's high bit on top.
 */
export function planar(map: PlaneMap, tile: Size): Kernel | undefined {
  const { depth, bitsPerPixel, passes } = map;
  const planes = new Set(passes.flat().map(([plane]) => plane));
  if (tile.width % 8 !== 0 || planes.size !== depth || bitsPerPixel !== depth) return undefined;
  const offsets = byteOffsets(map, tile);
  const tileBytes = offsets.length;
  const lowFirst = !map.highFirst;
  const [high, low] = lowFirst ? [4, 0] : [0, 4];

  /** Where a plane's byte lies, for the tile at `start` and its eight pixels at `next` in `offsets`. */
  const place = (start: number, next: number, plane: number): number =>
    (start + offsets[(next + plane) | 0]) | 0;

  const pack = boundToBuffers((indices, bytes) => {
    const view = viewOf(indices);
    // V8 folds these tests away, which it cannot do for a loop.
    const storeFour = (start: number, next: number, plane: number, word: number): void => {
      bytes[place(start, next, plane)] = word;
      if (plane + 1 < depth) bytes[place(start, next, plane + 1)] = word >> 8;
      if (plane + 2 < depth) bytes[place(start, next, plane + 2)] = word >> 16;
      if (plane + 3 < depth) bytes[place(start, next, plane + 3)] = word >> 24;
    };
    return (run, { byteOffset, length }) => {
      const end = (byteOffset + length) | 0;
      let at = run.byteOffset | 0;
      for (let start = byteOffset | 0; start < end; start += tileBytes) {
        for (let next = 0; next < tileBytes; next += depth, at += 8) {
          const top = view.getInt32(at + high, lowFirst);
          const bottom = view.getInt32(at + low, lowFirst);
          storeFour(start, next, 0, transpose((bottom & LOW_NIBBLES) | ((top & LOW_NIBBLES) << 4)));
          if (depth <= 4) continue;
          storeFour(
            start,
            next,
            4,
            transpose(((bottom >> 4) & LOW_NIBBLES) | (top & ~LOW_NIBBLES)),
          );
        }
      }
    };
  });

  const unpack = boundToBuffers((bytes, indices) => {
    const view = viewOf(indices);
    const loadFour = (start: number, next: number, plane: number): number =>
      bytes[place(start, next, plane)] |
      (plane + 1 < depth ? bytes[place(start, next, plane + 1)] << 8 : 0) |
      (plane + 2 < depth ? bytes[place(start, next, plane + 2)] << 16 : 0) |
      (plane + 3 < depth ? bytes[place(start, next, plane + 3)] << 24 : 0);
    return ({ byteOffset, length }, run) => {
      const end = (byteOffset + length) | 0;
      let at = run.byteOffset | 0;
      for (let start = byteOffset | 0; start < end; start += tileBytes) {
        for (let next = 0; next < tileBytes; next += depth, at += 8) {
          const first = transpose(loadFour(start, next, 0));
          const last = depth > 4 ? transpose(loadFour(start, next, 4)) : 0;
          view.setInt32(at + high, ((first >> 4) & LOW_NIBBLES) | (last & ~LOW_NIBBLES), lowFirst);
          view.setInt32(at + low, (first & LOW_NIBBLES) | ((last & LOW_NIBBLES) << 4), lowFirst);
        }
      }
    };
  });

  return { pack, unpack };
}
