// A map from the Tiled editor, with all that it refers to loaded. The terms are Tiled's own:
//
//   tileset  a picture that is cut into tiles, or a collection with a picture for each tile
//   gid      a tile's number among those of all the map's tilesets, from 1; 0 is an empty cell
//   cell     a place in a layer's grid. It holds a gid, with flip bits above it

import type { Image } from "../../image.js";
import type { Rgba } from "../../rgba.js";
import type { Size } from "../../size.js";

export const FLIPPED_ACROSS = 0x80000000;
export const FLIPPED_DOWN = 0x40000000;
/** Swaps x and y, before the other two. Tiled turns a tile with this and one of those. */
export const FLIPPED_DIAGONALLY = 0x20000000;
/** It turns a tile of a hexagonal map. Others may still have it from when they were one. */
export const ROTATED_HEXAGON = 0x10000000;
export const GID_BITS = 0x0fffffff;

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Custom properties by name. The members of a class are named `outer.inner`. */
export type Properties = ReadonlyMap<string, boolean | number | string>;

/** A rectangle of a picture. */
export interface Tile extends Point, Size {
  readonly picture: Image;
  /** How far from its cell it is drawn. */
  readonly offset: Point;
  /** Its class, or else empty. */
  readonly type: string;
  readonly properties: Properties;
}

export interface Tileset {
  readonly name: string;
  readonly firstGid: number;
  /** By their numbers. A collection has a gap where a tile was removed. */
  readonly tiles: readonly (Tile | undefined)[];
}

export interface TileLayer {
  readonly name: string;
  /** Row by row, without `ROTATED_HEXAGON`. Each gid is 0, or that of a tile of the map's tilesets. */
  readonly cells: Uint32Array;
  /** These two include what its groups add. */
  readonly offset: Point;
  /** Multiplies its pixels. The layer's opacity is part of the alpha. */
  readonly tint: Rgba;
}

/** Its position and size are those of the upright box around it, in pixels. */
export interface MapObject extends Point, Size {
  readonly name: string;
  /** Its class, or else its tile's. Empty if it has none. */
  readonly type: string;
  /** For an object that is a tile: the name of its tileset and its number, as `items_3`. */
  readonly tile?: string;
  readonly properties: Properties;
}

/** What `readTiledMap` gives. It has only the layers that were chosen, and the tilesets that they use. */
export interface TiledMap {
  readonly columns: number;
  readonly rows: number;
  /** The size of a cell in pixels. */
  readonly cell: Size;
  /** @internal The order of drawing, which shows only where tiles overlap. */
  readonly startsAt: { readonly right: boolean; readonly bottom: boolean };
  /** @internal In the order of their gids. */
  readonly tilesets: readonly Tileset[];
  /** @internal From the back to the front. */
  readonly layers: readonly TileLayer[];
  /** @internal */
  readonly objects: readonly MapObject[];
}

export function isTiledMap(value: object): value is TiledMap {
  return "tilesets" in Object(value);
}

export function picturesOf(tilesets: readonly Tileset[]): Set<Image> {
  return new Set(tilesets.flatMap(({ tiles }) => tiles.flatMap((tile) => tile?.picture ?? [])));
}

/** The one of these, in the order of their gids, to which a cell's tile belongs. */
export function tilesetOf<Set extends Pick<Tileset, "firstGid">>(
  tilesets: readonly Set[],
  cell: number,
): Set | undefined {
  const gid = cell & GID_BITS;
  let [low, high] = [0, tilesets.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (tilesets[middle].firstGid <= gid) low = middle + 1;
    else high = middle;
  }
  return low > 0 ? tilesets[low - 1] : undefined;
}

export function tileOf(tilesets: readonly Tileset[], cell: number): Tile | undefined {
  const tileset = tilesetOf(tilesets, cell);
  return tileset?.tiles[(cell & GID_BITS) - tileset.firstGid];
}
