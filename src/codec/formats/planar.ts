import type { Size } from "../../farbfeld/header.js";
import { viewOf } from "../../io/bytes.js";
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
 * The fast path for maps in which each byte holds one plane of eight pixels. Those pixels are two
 * 32-bit words, read in the byte order that puts the one for the byte's high bit on top.
 */
export function planar(map: PlaneMap, tile: Size): Kernel | undefined {
  const groups = map.passes.flat();
  const onePlaneEach = new Set(groups.map(([plane]) => plane)).size === map.bitsPerPixel;
  if (tile.width % 8 !== 0 || !onePlaneEach) return undefined;
  const { depth } = map;
  /** A bit for each plane that is stored. V8 folds tests of it, which it cannot do for a loop. */
  const stored = groups.reduce((mask, [plane]) => mask | (1 << plane), 0);
  const offsets = byteOffsets(map, tile);
  const tileBytes = (tile.width / 8) * tile.height * map.bitsPerPixel;
  const lowFirst = !map.highFirst;
  const [high, low] = lowFirst ? [4, 0] : [0, 4];

  const load = (bytes: Uint8Array, start: number, next: number, planes: number): number =>
    (planes & 1 ? bytes[start + offsets[next]] : 0) |
    (planes & 2 ? bytes[start + offsets[next + 1]] << 8 : 0) |
    (planes & 4 ? bytes[start + offsets[next + 2]] << 16 : 0) |
    (planes & 8 ? bytes[start + offsets[next + 3]] << 24 : 0);

  function store(
    bytes: Uint8Array,
    start: number,
    next: number,
    planes: number,
    word: number,
  ): void {
    if (planes & 1) bytes[start + offsets[next]] = word;
    if (planes & 2) bytes[start + offsets[next + 1]] = word >> 8;
    if (planes & 4) bytes[start + offsets[next + 2]] = word >> 16;
    if (planes & 8) bytes[start + offsets[next + 3]] = word >> 24;
  }

  return {
    pack(indices, bytes) {
      const view = viewOf(indices);
      for (let start = 0, at = 0; start < bytes.length; start += tileBytes) {
        for (let next = 0; next < offsets.length; next += depth, at += 8) {
          const top = view.getInt32(at + high, lowFirst);
          const bottom = view.getInt32(at + low, lowFirst);
          const first = (bottom & LOW_NIBBLES) | ((top & LOW_NIBBLES) << 4);
          store(bytes, start, next, stored, transpose(first));
          if (depth <= 4) continue;
          const last = ((bottom >> 4) & LOW_NIBBLES) | (top & ~LOW_NIBBLES);
          store(bytes, start, next + 4, stored >> 4, transpose(last));
        }
      }
    },
    unpack(bytes, indices) {
      const view = viewOf(indices);
      for (let start = 0, at = 0; start < bytes.length; start += tileBytes) {
        for (let next = 0; next < offsets.length; next += depth, at += 8) {
          const first = transpose(load(bytes, start, next, stored));
          const last = depth > 4 ? transpose(load(bytes, start, next + 4, stored >> 4)) : 0;
          view.setInt32(at + high, ((first >> 4) & LOW_NIBBLES) | (last & ~LOW_NIBBLES), lowFirst);
          view.setInt32(at + low, (first & LOW_NIBBLES) | ((last & LOW_NIBBLES) << 4), lowFirst);
        }
      }
    },
  };
}
