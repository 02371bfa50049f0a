// A frame as the search sees it: what a piece would show at each place.

import { roundUp } from "../io/numbers.js";
import type { Size } from "../picture/size.js";
import { FLIP_H, FLIP_V } from "../screens/index.js";
import { largestOf, type Placement, type Shape } from "./placement.js";
import type { SpriteSettings } from "./settings.js";

/** Any odd numbers with well-mixed bits would do. */
const ACROSS = 0x9e3779b1;
const DOWN = 0x85ebca6b;

/** The room that pieces have. It is larger than a frame where a piece must or may stick out. */
export function roomFor(frame: Size, { sizes, rules }: SpriteSettings): Size {
  const [width, height] = (["width", "height"] as const).map((side) => {
    const smallest = sizes[0][side];
    if (rules.framesOwnTiles) return Math.max(frame[side], smallest);
    const enough = sizes.map((size) => size[side]).filter((length) => length >= frame[side]);
    return enough.length > 0 ? Math.min(...enough) : roundUp(frame[side], smallest);
  });
  return { width, height };
}

/** A part of the room that pieces have. */
type Area = Omit<Placement, "palette">;

/**
 * The part of `room` in which a piece can draw some of a frame, out to the grid of the smallest piece.
 * A search takes time for its whole area, and a small figure may stand on a large canvas.
 */
export function areaInReach(
  colours: Uint16Array,
  frame: Size,
  room: Size,
  sizes: readonly Size[],
): Area {
  let [left, right, top, bottom] = [frame.width - 1, 0, frame.height - 1, 0];
  for (let at = 0; at < colours.length; at++) {
    if (colours[at] === 0) continue;
    const [x, y] = [at % frame.width, Math.floor(at / frame.width)];
    [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x), Math.min(top, y), y];
  }
  const largest = largestOf(sizes);
  const span = (first: number, last: number, side: keyof Size): [number, number] => {
    // A blank frame has its first after its last.
    const reach = Math.max(0, Math.min(first, last) - largest[side] + 1);
    const start = reach - (reach % sizes[0][side]);
    return [start, Math.min(room[side], roundUp(last + largest[side], sizes[0][side])) - start];
  };
  const [[x, width], [y, height]] = [span(left, right, "width"), span(top, bottom, "height")];
  return { x, y, width, height };
}

/** Copies a rectangle of pixels, mirrored by `flip`. */
export function flipped<Pixels extends Uint8Array | Uint16Array>(
  pixels: Pixels,
  { width, height }: Size,
  flip: number,
): Pixels {
  const copy = pixels.slice() as Pixels;
  for (let y = 0; flip !== 0 && y < height; y++) {
    const from = (flip & FLIP_V ? height - 1 - y : y) * width;
    for (let x = 0; x < width; x++)
      copy[y * width + x] = pixels[from + (flip & FLIP_H ? width - 1 - x : x)];
  }
  return copy;
}

/** The entries that a piece shows, row by row. `colours` are those of a frame of this size. */
export function entriesUnder(
  colours: Uint16Array,
  frame: Size,
  entryOf: readonly Uint8Array[],
  { x: left, y: top, width, height, palette }: Placement,
): Uint8Array {
  const entries = new Uint8Array(width * height);
  for (let y = Math.max(0, top); y < Math.min(frame.height, top + height); y++) {
    for (let x = Math.max(0, left); x < Math.min(frame.width, left + width); x++)
      entries[(y - top) * width + x - left] = entryOf[palette][colours[y * frame.width + x]];
  }
  return entries;
}

/** The weight of each of `count` places in a hash. */
function powers(base: number, count: number): Int32Array {
  const weights = new Int32Array(count).fill(base);
  for (let i = 1; i < count; i++) weights[i] = Math.imul(weights[i - 1], base);
  return weights;
}

/** The area of a frame that its pieces can reach. Placements in it count from its own corner. */
export class Artwork implements Shape {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly drawnBy: Uint16Array;
  readonly palettes: readonly number[];
  readonly opaquePixels: number;
  /** For each palette, the entry of each pixel. */
  readonly #entries = new Map<number, Uint8Array>();

  constructor(colours: Uint16Array, frame: Size, area: Area, entryOf: readonly Uint8Array[]) {
    this.x = area.x;
    this.y = area.y;
    this.width = area.width;
    this.height = area.height;
    const present = [...new Set(colours)].filter((colour) => colour !== 0);
    const drawsAllOf = (a: number, b: number): boolean =>
      present.every((colour) => entryOf[a][colour] || !entryOf[b][colour]);
    const all = [...entryOf.keys()];
    // A palette is of no use if another draws more, or if an earlier one draws as much.
    const isOutdone = (own: number): boolean =>
      all.some((other) => drawsAllOf(other, own) && (other < own || !drawsAllOf(own, other)));
    this.palettes = present.length > 0 ? all.filter((palette) => !isOutdone(palette)) : [];
    this.drawnBy = new Uint16Array(area.width * area.height);
    for (const palette of this.palettes) {
      const entries = entriesUnder(colours, frame, entryOf, { ...area, palette });
      for (let at = 0; at < entries.length; at++) if (entries[at]) this.drawnBy[at] |= 1 << palette;
      this.#entries.set(palette, entries);
    }
    this.opaquePixels = colours.reduce((sum, colour) => sum + Number(colour !== 0), 0);
  }

  /**
   * A hash of the tiles that a piece would need at each top left corner, row by row. It is 0 for blank
   * tiles, and the same for tiles that one of `flips` makes equal. Hashes only steer the search, so
   * two that collide can cost a tile, but never a wrong pixel.
   */
  hashes(size: Size, palette: number, flips: readonly number[]): Int32Array {
    const { width, height } = this;
    const entries = this.#entries.get(palette) ?? new Uint8Array();
    const across = powers(ACROSS, size.width);
    const down = powers(DOWN + 2 * (size.width + 64 * size.height), size.height);
    const [forwards, backwards] = [new Int32Array(entries.length), new Int32Array(entries.length)];
    for (let y = 0; y < height; y++) {
      for (let at = y * width, end = at + width - size.width; at <= end; at++) {
        let [one, other] = [0, 0];
        for (let i = 0; i < size.width; i++) {
          one = (one + Math.imul(entries[at + i], across[i])) | 0;
          other = (other + Math.imul(entries[at + i], across[size.width - 1 - i])) | 0;
        }
        // Mixing keeps the rows' hashes from cancelling one another.
        forwards[at] = one ^ (one >>> 15);
        backwards[at] = other ^ (other >>> 15);
      }
    }
    const hashes = new Int32Array(entries.length);
    for (const flip of flips) {
      const rows = flip & FLIP_H ? backwards : forwards;
      const weights = flip & FLIP_V ? down.toReversed() : down;
      for (let y = 0; y <= height - size.height; y++) {
        for (let at = y * width, end = at + width - size.width; at <= end; at++) {
          let hash = 0;
          for (let i = 0; i < size.height; i++)
            hash = (hash + Math.imul(rows[at + i * width], weights[i])) | 0;
          // Thirty bits are a small integer to V8, and so a quick key for a Map.
          hashes[at] = flip === 0 ? hash >>> 2 : Math.min(hashes[at], hash >>> 2);
        }
      }
    }
    return hashes;
  }
}
