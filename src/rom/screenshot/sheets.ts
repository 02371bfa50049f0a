// Finds the tiles that have the shapes of a screenshot's cells.

import { type Hardware, TILE_PIXELS } from "../../screens/index.js";
import type { TileLayout } from "../find/layout.js";
import { FLAT, flipped, type Grid, ShapeHasher } from "./grid.js";
import type { Source } from "./sources.js";

/** A source read as tiles of one format, from one of its first bytes on. */
export interface Sheet {
  readonly source: Source;
  readonly machine: Hardware;
  readonly layout: TileLayout;
  /** The byte at which tile 0 starts. */
  readonly start: number;
  /** The tiles that have each of the screenshot's shapes, in order. */
  readonly tilesOf: ReadonlyMap<number, readonly number[]>;
}

/** A sheet with fewer of the shapes has them by chance. */
const LEAST_SHAPES = 4;
/** A simple shape is all over a ROM. Only this many of its tiles are kept. */
const MOST_TILES = 64;
const PIECE_TILES = 1024;

/** Most tiles are ruled out by the shape of their two middle rows. */
const MIDDLE = 24;
const MIDDLE_PIXELS = 16;
const FILTER_BITS = 20;

export class SheetSearch {
  readonly #hasher = new ShapeHasher();
  /** A cell's shape, by the hash of each of its mirror images. */
  readonly #shapes = new Map<number, number>();
  readonly #middles = new Uint8Array(2 ** FILTER_BITS);

  constructor(grids: readonly Grid[], flips: readonly number[]) {
    for (const grid of grids) {
      for (const [cell, shape] of grid.shapes.entries()) {
        if (shape === FLAT || this.#shapes.has(shape)) continue;
        for (const flip of flips) {
          const pixels = flipped(grid, cell, flip);
          this.#shapes.set(this.#hasher.hash(pixels, 0), shape);
          this.#middles[this.#middleOf(pixels, 0)] = 1;
        }
      }
    }
  }

  /** The sheets of `source` that have some of the shapes. Raw tiles start at a multiple of `align`. */
  sheetsIn(source: Source, machine: Hardware, layout: TileLayout, align: number): Sheet[] {
    const { tileBytes } = layout;
    if (source.compression && source.bytes.length % tileBytes !== 0) return [];
    const sheets: Sheet[] = [];
    for (let start = 0; start < (source.compression ? 1 : tileBytes); start += align) {
      const tilesOf = this.#tilesIn(source.bytes.subarray(start), layout);
      if (tilesOf.size >= LEAST_SHAPES) sheets.push({ source, machine, layout, start, tilesOf });
    }
    return sheets;
  }

  #middleOf(pixels: Uint8Array | Uint16Array, at: number): number {
    return this.#hasher.hash(pixels, at + MIDDLE, MIDDLE_PIXELS) >>> (32 - FILTER_BITS);
  }

  #tilesIn(bytes: Uint8Array, layout: TileLayout): Map<number, number[]> {
    const tilesOf = new Map<number, number[]>();
    const { tileBytes } = layout;
    for (let first = 0; first * tileBytes < bytes.length; first += PIECE_TILES) {
      const piece = bytes.subarray(first * tileBytes, (first + PIECE_TILES) * tileBytes);
      const pixels = layout.unpack(piece);
      for (let at = 0; at < pixels.length; at += TILE_PIXELS) {
        if (this.#middles[this.#middleOf(pixels, at)] === 0) continue;
        const shape = this.#shapes.get(this.#hasher.hash(pixels, at));
        if (shape === undefined) continue;
        const tiles = tilesOf.get(shape) ?? [];
        if (tiles.length < MOST_TILES) tiles.push(first + at / TILE_PIXELS);
        tilesOf.set(shape, tiles);
      }
    }
    return tilesOf;
  }
}

/** How many of the grid's different shapes the sheet has. */
export function shapesFound({ tilesOf }: Sheet, shapes: ReadonlySet<number>): number {
  let count = 0;
  for (const shape of tilesOf.keys()) count += Number(shapes.has(shape));
  return count;
}

/** A tile's indices, or nothing if it is outside the sheet. */
export function tilePixels({ source, layout, start }: Sheet, tile: number): Uint8Array | undefined {
  const at = start + tile * layout.tileBytes;
  if (tile < 0 || at + layout.tileBytes > source.bytes.length) return undefined;
  return layout.unpack(source.bytes.subarray(at, at + layout.tileBytes)).slice();
}
