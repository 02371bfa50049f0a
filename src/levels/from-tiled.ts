// The metatiles of Tiled maps. Metatile n is tile n of their tilesets, and further ones follow: for
// a cell that is empty, is flipped, or shows the tiles of several layers.

import { equalBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { option, type Warn } from "../io/wording.js";
import { bytesOf } from "../picture/farbfeld.js";
import { drawMap, isTinted } from "../picture/files/tiled/draw.js";
import {
  FLIPPED_DIAGONALLY,
  GID_BITS,
  type Tile,
  type TiledMap,
  type Tileset,
  tileOf,
  tilesetOf,
} from "../picture/files/tiled/map.js";
import { FULL, grey } from "../picture/rgba.js";
import { formatSize, type Size } from "../picture/size.js";
import { MAX_SCREEN_SIDE, type NamedPicture } from "../screens/index.js";
import type { Grid } from "./metatiles.js";

/** The most that a grid of words can name. */
const MAX_METATILES = 1 << 16;

/** The cells that show in one place, from the back. Their gids count in `TiledMetatiles.tilesets`. */
type Stack = readonly number[];

export interface TiledMetatiles {
  /** Those of all the maps, each once. Their gids follow on from 1, so tile n has the gid n + 1. */
  readonly tilesets: readonly Tileset[];
  /** For each of those, the tilesets of the maps that are it. They may differ in their properties. */
  readonly copies: ReadonlyMap<Tileset, readonly Tileset[]>;
  /** What each metatile shows. An empty stack is a blank metatile. */
  readonly stacks: readonly Stack[];
  readonly grids: readonly Grid[];
  /** The metatile of an empty cell, if the maps have one. */
  readonly empty?: number;
  /** How many tiles of the tilesets have pixels, and are in no cell. */
  readonly unused: number;
}

/** Whether `test` holds for each row of a tile, which it is given as channel values. */
function everyRow(tile: Tile, test: (row: Uint16Array, y: number) => boolean): boolean {
  for (let y = 0; y < tile.height; y++) if (!test(rowOf(tile, y), y)) return false;
  return true;
}

function rowOf({ picture, x, y, width }: Tile, row: number): Uint16Array {
  const start = ((y + row) * picture.width + x) * 4;
  return picture.data.subarray(start, start + width * 4);
}

function hasOnlyAlpha(tile: Tile, alpha: number): boolean {
  return everyRow(tile, (row) => {
    for (let at = 3; at < row.length; at += 4) if (row[at] !== alpha) return false;
    return true;
  });
}

function indicesOf({ picture, x, y, width }: Tile, row: number): Uint8Array {
  const start = (y + row) * picture.width + x;
  return picture.indices?.subarray(start, start + width) ?? new Uint8Array();
}

/** Maps may each have a copy of one tileset, under any name. */
function hasSamePixels({ tiles }: Tileset, { tiles: others }: Tileset): boolean {
  const isSame = (tile: Tile, other: Tile): boolean =>
    formatSize(tile) === formatSize(other) &&
    everyRow(
      tile,
      (row, y) =>
        equalBytes(bytesOf(row), bytesOf(rowOf(other, y))) &&
        equalBytes(indicesOf(tile, y), indicesOf(other, y)),
    );
  return (
    tiles.length === others.length &&
    tiles.every((tile, id) => (tile && others[id] ? isSame(tile, others[id]) : tile === others[id]))
  );
}

function fillsItsCell(tile: Tile, cell: Size): boolean {
  return formatSize(tile) === formatSize(cell) && tile.offset.x === 0 && tile.offset.y === 0;
}

/** Refuses a map in which a cell does not show just its own tiles, and warns of what a level cannot show. */
export function checkCellsAreMetatiles(map: TiledMap, warn: Warn): void {
  const { layers, tilesets, cell } = map;
  const refuse = (fact: string): never =>
    fail(
      "read",
      `${fact}, so the map's cells are not metatiles; mend that, or make a picture of it with 2ff, and give that with ${option("metatile", "WxH")}`,
    );
  for (const layer of layers) {
    const name = `the layer ${quote(layer.name)}`;
    if (Math.round(layer.offset.x) !== 0 || Math.round(layer.offset.y) !== 0)
      refuse(`${name} has an offset`);
    for (const value of new Set(layer.cells)) {
      const tile = tileOf(tilesets, value);
      if (!tile) continue;
      if (value & FLIPPED_DIAGONALLY && cell.width !== cell.height)
        refuse(`${name} has a turned tile that is not square`);
      if (fillsItsCell(tile, cell)) continue;
      const isMoved = formatSize(tile) === formatSize(cell);
      const problem = isMoved
        ? "has an offset"
        : `is ${formatSize(tile)} and not ${formatSize(cell)}`;
      refuse(`${nameOfCell(value, tilesets)} ${problem}`);
    }
    if (isTinted(layer))
      warn(
        `${name} has an opacity or a tint, which a level does not get; set those back, or choose the layers with ${option("layer")}`,
      );
  }
}

export function nameOfCell(cell: number, tilesets: readonly Tileset[]): string {
  const { name = "", firstGid = 0 } = tilesetOf(tilesets, cell) ?? {};
  return `tile ${(cell & GID_BITS) - firstGid} of the tileset ${quote(name)}`;
}

/**
 * The maps' different tilesets, each with those of the maps that are it. They go by where the maps
 * list them, so that their order does not depend on which map is the first to use each.
 */
function mergeTilesets(maps: readonly TiledMap[]): Map<Tileset, Tileset[]> {
  const groups: Tileset[][] = [];
  for (const { tilesets } of maps) {
    const free = new Set(groups);
    for (const own of tilesets) {
      const group = [...free].find(([first]) => hasSamePixels(first, own)) ?? [];
      if (!free.delete(group)) groups.push(group);
      group.push(own);
    }
  }
  const placeOf = (group: readonly Tileset[]): number =>
    group.reduce((last, { firstGid }) => Math.max(last, firstGid), 0);
  const copies = new Map<Tileset, Tileset[]>();
  let firstGid = 1;
  for (const group of groups.sort((a, b) => placeOf(a) - placeOf(b))) {
    copies.set({ ...group[0], firstGid }, group);
    firstGid += group[0].tiles.length;
  }
  return copies;
}

/** Gives each place of a map the number for its stack, which leaves out what an opaque tile hides. */
function gridOf(
  { columns, rows, layers, tilesets }: TiledMap,
  firstGids: ReadonlyMap<Tileset, number>,
  numberFor: (stack: Stack) => number,
): Grid {
  const describe = cached((cell: number) => {
    const [tileset, tile] = [tilesetOf(tilesets, cell), tileOf(tilesets, cell)];
    if (!tileset || !tile) return undefined;
    const merged = cell - tileset.firstGid + (firstGids.get(tileset) ?? 0);
    return { merged, isOpaque: hasOnlyAlpha(tile, FULL) };
  });
  const numberAlone = cached((cell: number) => numberFor([cell]));
  const numbers = new Uint32Array(columns * rows).map((_, at) => {
    const stack: number[] = [];
    for (let i = layers.length - 1; i >= 0; i--) {
      const cell = describe(layers[i].cells[at]);
      if (cell) stack.unshift(cell.merged);
      if (cell?.isOpaque) break;
    }
    return stack.length === 1 ? numberAlone(stack[0]) : numberFor(stack);
  });
  return { columns, rows, numbers };
}

function cached<Key, Value>(work: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, work(key));
    return known.get(key) as Value;
  };
}

export function checkMetatileCount(count: number): void {
  if (count <= MAX_METATILES) return;
  const fact = `there are more than ${MAX_METATILES} metatiles, which a grid cannot name`;
  fail("memory", `${fact}; split the level, or use fewer different tiles`);
}

/** With `dropsUnused`, tiles that no cell has are blank, and those after the last used one are left out. */
export function metatilesOfMaps(maps: readonly TiledMap[], dropsUnused: boolean): TiledMetatiles {
  const copies = mergeTilesets(maps);
  const tilesets = [...copies.keys()];
  const firstGids = new Map(
    [...copies].flatMap(([{ firstGid }, own]) => own.map((one) => [one, firstGid] as const)),
  );
  const tiles = tilesets.flatMap((tileset) => tileset.tiles);
  const isUsed = new Uint8Array(tiles.length);
  const further = new Map<string, { stack: Stack; number: number }>();
  const numberFor = (stack: Stack): number => {
    const [first] = stack;
    if (stack.length === 1 && first <= GID_BITS) {
      isUsed[first - 1] = 1;
      return first - 1;
    }
    const key = stack.join();
    const found = further.get(key) ?? { stack, number: tiles.length + further.size };
    further.set(key, found);
    checkMetatileCount(further.size);
    return found.number;
  };
  const grids = maps.map((map) => gridOf(map, firstGids, numberFor));

  const count = dropsUnused ? isUsed.lastIndexOf(1) + 1 : tiles.length;
  checkMetatileCount(count + further.size);
  for (const { numbers } of count < tiles.length ? grids : [])
    for (let i = 0; i < numbers.length; i++)
      if (numbers[i] >= count) numbers[i] -= tiles.length - count;
  // A collection may also have pictures for objects, of any size.
  const isKept = (tile: Tile | undefined, n: number): boolean =>
    isUsed[n] === 1 || (!dropsUnused && tile !== undefined && fillsItsCell(tile, maps[0].cell));
  const own = tiles.slice(0, count).map((tile, n) => (isKept(tile, n) ? [n + 1] : []));
  const unused = own.filter((stack, n) => !isUsed[n] && !isBlank(stack, tilesets)).length;
  const stacks = [...own, ...Array.from(further.values(), ({ stack }) => stack)];
  const empty = further.has("") ? stacks.findLastIndex(({ length }) => length === 0) : undefined;
  return { tilesets, copies, stacks, grids, empty, unused };
}

/**
 * Whether a metatile is all entry 0. It is then kept from the choice of palettes, where transparency
 * would take that entry from a colour. Indices are not: they may name a sub-palette, or priority.
 */
export function isBlank(stack: Stack, tilesets: readonly Tileset[]): boolean {
  return stack.every((cell) => {
    const tile = tileOf(tilesets, cell);
    return !tile || (!tile.picture.indices && hasOnlyAlpha(tile, 0));
  });
}

/** The picture of these stacks, one below the other. A very long one is folded into more columns. */
export function sheetOf(
  stacks: readonly Stack[],
  tilesets: readonly Tileset[],
  cell: Size,
): NamedPicture {
  const columns = Math.ceil(stacks.length / Math.floor(MAX_SCREEN_SIDE / cell.height));
  const rows = Math.ceil(stacks.length / columns);
  // The last row is filled with a metatile that is there already, so that it adds no tile.
  const stackAt = (place: number): Stack => stacks[place] ?? stacks[0];
  const depth = stacks.reduce((most, { length }) => Math.max(most, length), 0);
  const layers = Array.from({ length: depth }, (_, i) => ({
    name: "",
    cells: new Uint32Array(columns * rows).map((_, place) => stackAt(place)[i] ?? 0),
    offset: { x: 0, y: 0 },
    tint: grey(FULL),
  }));
  const startsAt = { right: false, bottom: false };
  const placeOf = (x: number, y: number): string => {
    const stack = stackAt(Math.floor(y / cell.height) * columns + Math.floor(x / cell.width));
    const names = stack.map((one) => nameOfCell(one, tilesets)).reverse();
    return `${x % cell.width},${y % cell.height} in ${names.join(" over ")}`;
  };
  const picture = drawMap({ columns, rows, cell, startsAt, tilesets, layers, objects: [] });
  return { picture, placeOf };
}
