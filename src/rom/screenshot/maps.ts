// Finds the maps that would put a sheet's tiles where the screenshot has their shapes.
//
// We do not know which tile a map calls 0. But three cells in a row give two differences between
// tile numbers, and those are looked for in one pass. The rows around then give the map's width.

import type { Hardware } from "../../screens/index.js";
import { FLAT, type Grid } from "./grid.js";
import type { Sheet } from "./sheets.js";
import type { Source } from "./sources.js";

/** A map, and how it lies under the grid. */
export interface Placement {
  readonly sheet: Sheet;
  /** The sheet's tile for the number 0. It may be outside the sheet. */
  readonly zero: number;
  /** The sheet has tiles 128 to 255 before tiles 0 to 127. */
  readonly wraps: boolean;
  readonly source: Source;
  /** The byte at which the entry of the grid's first cell would be. It may be outside the source. */
  readonly origin: number;
  /** The entries in one of the map's rows. */
  readonly stride: number;
}

/** How to read the tile's number from a map. Attribute bytes are not known yet. */
export interface EntryFormat {
  readonly bytes: number;
  readonly tileMask: number;
  /** The entry at a byte, or -1 outside the map. */
  read(map: Uint8Array, at: number): number;
}

/** Three cells in a row, from `cell` on, the first of which may show `tile`. */
interface Anchor {
  readonly sheet: Sheet;
  readonly shapeOf: ReadonlyMap<number, number>;
  readonly cell: number;
  readonly tile: number;
  /** What the numbers of the cells on each side may be, less its own. Absent if that is not known. */
  readonly before?: readonly number[];
  readonly after?: readonly number[];
  /** Cells near it whose shapes the sheet has, in other rows. */
  readonly probes: readonly number[];
}

const MOST_ANCHORS_OF_CELL = 12;
/** In a picture with no repeats the tiles count up, so all its anchors have the same differences. */
const MOST_ANCHORS_ALIKE = 6;
const PROBES = 6;
const LEAST_PROBES = 3;
const LEAST_STRIDE = 4;
const MOST_STRIDE = 128;
/** Limits on the anchors that are followed up, and the placements that are rated. */
const MOST_TRIALS = 150_000;
const MOST_RATED = 40_000;

export function entryFormat({ entry, attributes, bigEndian }: Hardware): EntryFormat {
  const tileMask = attributes ? 0xff : 2 ** (/T*$/.exec(entry)?.[0].length ?? 0) - 1;
  if (attributes || entry.length === 8)
    return { bytes: 1, tileMask, read: (map, at) => (at >= 0 && at < map.length ? map[at] : -1) };
  const [low, high] = bigEndian ? [1, 0] : [0, 1];
  const read = (map: Uint8Array, at: number): number =>
    at >= 0 && at + 1 < map.length ? map[at + low] | (map[at + high] << 8) : -1;
  return { bytes: 2, tileMask, read };
}

/** The sheet's tile for a number of the map. */
export function tileFor(
  { zero, wraps }: Pick<Placement, "zero" | "wraps">,
  number: number,
): number {
  return zero + (wraps ? number ^ 0x80 : number);
}

function keyOf(a: number, b: number, c: number, mask: number): number {
  return ((b - a) & mask) * (mask + 1) + ((c - b) & mask);
}

/** Cells of different shapes, since a pattern that repeats fits a map of any width. */
function probesFor(cell: number, known: readonly number[], { columns, shapes }: Grid): number[] {
  const [x, y] = [cell % columns, Math.floor(cell / columns)];
  const distance = (other: number): number =>
    Math.abs((other % columns) - x - 1) + Math.abs(Math.floor(other / columns) - y);
  const near = known
    .filter((other) => Math.floor(other / columns) !== y)
    .map((other) => distance(other) * shapes.length + other)
    .sort((a, b) => a - b);
  const probes = new Map<number, number>();
  for (const ranked of near) {
    const other = ranked % shapes.length;
    if (!probes.has(shapes[other])) probes.set(shapes[other], other);
    if (probes.size === PROBES) break;
  }
  return [...probes.values()];
}

/** Adds a sheet's anchors to those that have the same differences. */
function addAnchors(anchors: Map<number, Anchor[]>, sheet: Sheet, grid: Grid, mask: number): void {
  const { shapes, columns } = grid;
  const { tilesOf } = sheet;
  const shapeOf = new Map([...tilesOf].flatMap(([shape, all]) => all.map((tile) => [tile, shape])));
  const known = [...shapes.keys()].filter((cell) => tilesOf.has(shapes[cell]));
  const alike = new Map<number, [cell: number, tile: number][]>();
  for (const cell of known) {
    if (cell % columns > columns - 3) continue;
    const [firsts, seconds, thirds] = [0, 1, 2].map((i) => tilesOf.get(shapes[cell + i]) ?? []);
    let count = 0;
    for (const a of firsts) {
      const isNear = (tile: number): boolean => Math.abs(tile - a) <= mask;
      for (const b of seconds.filter(isNear)) {
        for (const c of thirds.filter(isNear)) {
          const key = keyOf(a, b, c, mask);
          if (key === 0 || count++ >= MOST_ANCHORS_OF_CELL) continue;
          const list = alike.get(key) ?? [];
          list.push([cell, a]);
          alike.set(key, list);
        }
      }
    }
  }
  const probes = new Map<number, number[]>();
  for (const [key, all] of alike) {
    const step = Math.ceil(all.length / MOST_ANCHORS_ALIKE);
    const list = anchors.get(key) ?? [];
    for (const [cell, tile] of all.filter((_, i) => i % step === step >> 1)) {
      const near = probes.get(cell) ?? probesFor(cell, known, grid);
      probes.set(cell, near);
      const beside = (step: number): number[] | undefined => {
        const column = (cell % columns) + step;
        if (column < 0 || column >= columns) return undefined;
        return tilesOf.get(shapes[cell + step])?.map((other) => (other - tile) & mask);
      };
      list.push({ sheet, shapeOf, cell, tile, before: beside(-1), after: beside(3), probes: near });
    }
    anchors.set(key, list);
  }
}

class MapSearch {
  readonly #grid: Grid;
  readonly #format: EntryFormat;
  readonly #anchors = new Map<number, Anchor[]>();
  readonly #sheets: readonly Sheet[];
  readonly #tried = new Set<string>();
  readonly rated: { placement: Placement; rating: number }[] = [];
  #trials = 0;

  constructor(grid: Grid, sheets: readonly Sheet[], machine: Hardware) {
    this.#grid = grid;
    this.#sheets = sheets;
    this.#format = entryFormat(machine);
    for (const sheet of sheets) addAnchors(this.#anchors, sheet, grid, this.#format.tileMask);
  }

  search(source: Source, align: number): void {
    const { bytes: size, tileMask, read } = this.#format;
    const { bytes } = source;
    const step = source.compression ? size : Math.min(size, align);
    for (let at = 0; at + 3 * size <= bytes.length && this.#trials < MOST_TRIALS; at += step) {
      const first = read(bytes, at);
      const key = keyOf(first, read(bytes, at + size), read(bytes, at + 2 * size), tileMask);
      const anchors = key === 0 ? undefined : this.#anchors.get(key);
      if (!anchors) continue;
      const left = (read(bytes, at - size) - first) & tileMask;
      const right = (read(bytes, at + 3 * size) - first) & tileMask;
      for (const anchor of anchors) {
        // Most anchors are met by chance, and the cells beside them show that at once.
        const { before, after } = anchor;
        this.#trials += 1 / 256;
        if (before && after && !before.includes(left) && !after.includes(right)) continue;
        this.#follow(anchor, source, at, first & tileMask, false);
        if (anchor.sheet.machine.wraps) this.#follow(anchor, source, at, first, true);
      }
    }
  }

  /** Tries each width for a map that has the anchor's first tile as `number`, at the byte `at`. */
  #follow(anchor: Anchor, source: Source, at: number, number: number, wraps: boolean): void {
    const { sheet, shapeOf, cell, tile, probes } = anchor;
    const { columns, shapes } = this.#grid;
    const { bytes: size, tileMask, read } = this.#format;
    const numbering = { zero: tile - tileFor({ zero: 0, wraps }, number), wraps };
    const [x, y] = [cell % columns, Math.floor(cell / columns)];
    const fits = (other: number, stride: number): boolean => {
      const away = (Math.floor(other / columns) - y) * stride + (other % columns) - x;
      const entry = read(source.bytes, at + away * size);
      return entry >= 0 && shapeOf.get(tileFor(numbering, entry & tileMask)) === shapes[other];
    };
    this.#trials++;
    for (let stride = LEAST_STRIDE; stride <= MOST_STRIDE; stride++) {
      let spare = probes.length - LEAST_PROBES;
      for (let i = 0; i < probes.length && spare >= 0; i++) if (!fits(probes[i], stride)) spare--;
      if (spare < 0 || this.rated.length >= MOST_RATED) continue;
      const origin = at - (y * stride + x) * size;
      const name = `${this.#sheets.indexOf(sheet)} ${numbering.zero} ${wraps} ${source.compression} ${source.offset} ${origin} ${stride}`;
      if (this.#tried.has(name)) continue;
      this.#tried.add(name);
      // A shape that repeats proves less than a new one.
      const seen = new Set<number>();
      let count = 0;
      for (let other = 0; other < shapes.length; other++) {
        if (shapes[other] === FLAT || !fits(other, stride)) continue;
        seen.add(shapes[other]);
        count++;
      }
      const placement = { sheet, ...numbering, source, origin, stride };
      this.rated.push({ placement, rating: seen.size + count / 4 });
    }
  }
}

/** The placements under which the most cells have their shapes, best first. The sheets have one format. */
export function findPlacements(
  grid: Grid,
  sheets: readonly Sheet[],
  sources: readonly Source[],
  align: number,
): { placement: Placement; rating: number }[] {
  const search = new MapSearch(grid, sheets, sheets[0].machine);
  for (const source of sources) search.search(source, align);
  return search.rated.sort((a, b) => b.rating - a.rating);
}
