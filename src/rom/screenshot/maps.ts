// Finds the maps that would put a sheet's tiles where the screenshot has their shapes.
//
// We do not know which tile a map calls 0. But three cells in a row give two differences between
// tile numbers, and those are looked for in one pass. The rows around then give the map's width.

import type { Hardware } from "../../screens/index.js";
import type { Grid } from "./grid.js";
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
  /** Which of an entry's bytes is the low one. */
  readonly low: number;
  readonly tileMask: number;
  /** The entry at a byte, or -1 outside the map. */
  read(map: Uint8Array, at: number): number;
}

/** A cell whose shape a sheet has. */
interface KnownCell {
  readonly x: number;
  readonly y: number;
  readonly shape: number;
  /** What it adds to a placement's rating. A shape that repeats proves less than a new one. */
  readonly weight: number;
}

/** What a sheet has of the grid. */
interface KnownTiles {
  readonly sheet: Sheet;
  readonly number: number;
  readonly cells: readonly KnownCell[];
  /** The shape of each tile from `first` on, where the screenshot has it. */
  readonly shapeOf: Int32Array;
  readonly first: number;
}

/** Three cells in a row, from `x` and `y` on, the first of which may show `tile`. */
interface Anchor {
  readonly known: KnownTiles;
  readonly x: number;
  readonly y: number;
  readonly tile: number;
  /** What the numbers of the cells on each side may be, less its own. Absent if that is not known. */
  readonly before?: readonly number[];
  readonly after?: readonly number[];
  /** Cells near it, in other rows. */
  readonly probes: readonly KnownCell[];
}

const MOST_ANCHORS_OF_CELL = 12;
/** In a picture with no repeats the tiles count up, so all its anchors have the same differences. */
const MOST_ANCHORS_ALIKE = 6;
const PROBES = 6;
const LEAST_PROBES = 3;
const LEAST_STRIDE = 4;
const MOST_STRIDE = 128;
/** The most work in one search, counted in anchors that are followed up. */
const MOST_TRIALS = 60_000;
/** A placement is kept if it has this share of the best one's rating. */
export const LEAST_RATING = 1 / 2;

export function entryFormat({ entry, attributes, bigEndian }: Hardware): EntryFormat {
  const tileMask = attributes ? 0xff : 2 ** (/T*$/.exec(entry)?.[0].length ?? 0) - 1;
  if (attributes || entry.length === 8)
    return {
      bytes: 1,
      low: 0,
      tileMask,
      read: (map, at) => (at >= 0 && at < map.length ? map[at] : -1),
    };
  const [low, high] = bigEndian ? [1, 0] : [0, 1];
  const read = (map: Uint8Array, at: number): number =>
    at >= 0 && at + 1 < map.length ? map[at + low] | (map[at + high] << 8) : -1;
  return { bytes: 2, low, tileMask, read };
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

function knownTiles(sheet: Sheet, number: number, { shapes, columns }: Grid): KnownTiles {
  const counts = new Map<number, number>();
  for (const shape of shapes) {
    if (sheet.tilesOf.has(shape)) counts.set(shape, (counts.get(shape) ?? 0) + 1);
  }
  const cells = [...shapes].flatMap((shape, cell) => {
    const count = counts.get(shape);
    const [x, y] = [cell % columns, Math.floor(cell / columns)];
    return count ? { x, y, shape, weight: 1 / 4 + 1 / count } : [];
  });
  const lists = [...counts.keys()].map((shape) => sheet.tilesOf.get(shape) ?? []);
  const last = Math.max(0, ...lists.map((tiles) => tiles[tiles.length - 1]));
  const first = Math.min(last, ...lists.map(([tile]) => tile));
  const shapeOf = new Int32Array(last + 1 - first);
  for (const shape of counts.keys()) {
    for (const tile of sheet.tilesOf.get(shape) ?? []) shapeOf[tile - first] = shape;
  }
  return { sheet, number, cells, shapeOf, first };
}

/** Cells of different shapes, since a pattern that repeats fits a map of any width. */
function probesFor(anchor: KnownCell, cells: readonly KnownCell[]): KnownCell[] {
  const byDistance: KnownCell[][] = [];
  for (const cell of cells) {
    if (cell.y === anchor.y) continue;
    const distance = Math.abs(cell.x - anchor.x - 1) + Math.abs(cell.y - anchor.y);
    byDistance[distance] ??= [];
    byDistance[distance].push(cell);
  }
  const probes: KnownCell[] = [];
  for (const ring of byDistance) {
    for (const cell of ring ?? []) {
      if (probes.every(({ shape }) => shape !== cell.shape)) probes.push(cell);
      if (probes.length === PROBES) return probes;
    }
  }
  return probes;
}

/** Adds a sheet's anchors to those that have the same differences. */
function addAnchors(
  anchors: Map<number, Anchor[]>,
  known: KnownTiles,
  grid: Grid,
  mask: number,
): void {
  const tilesAt = ({ x, y }: KnownCell, step: number): readonly number[] | undefined =>
    x + step >= 0 && x + step < grid.columns
      ? known.sheet.tilesOf.get(grid.shapes[y * grid.columns + x + step])
      : undefined;
  const alike = new Map<number, [cell: KnownCell, tile: number][]>();
  for (const cell of known.cells) {
    const [firsts, seconds, thirds] = [0, 1, 2].map((step) => tilesAt(cell, step) ?? []);
    const triples: number[][] = [];
    for (const a of firsts) {
      const isNear = (tile: number): boolean => Math.abs(tile - a) <= mask;
      for (const b of seconds.filter(isNear)) {
        if (triples.length >= MOST_ANCHORS_OF_CELL) break;
        triples.push(...thirds.filter(isNear).map((c) => [a, keyOf(a, b, c, mask)]));
      }
    }
    for (const [tile, key] of triples.slice(0, MOST_ANCHORS_OF_CELL)) {
      const list = alike.get(key) ?? [];
      list.push([cell, tile]);
      alike.set(key, list);
    }
  }
  const probesOf = new Map<KnownCell, KnownCell[]>();
  for (const [key, all] of alike) {
    const step = Math.ceil(all.length / MOST_ANCHORS_ALIKE);
    const list = anchors.get(key) ?? [];
    for (const [cell, tile] of all.filter((_, i) => i % step === step >> 1)) {
      const probes = probesOf.get(cell) ?? probesFor(cell, known.cells);
      probesOf.set(cell, probes);
      const [before, after] = [-1, 3].map((side) =>
        tilesAt(cell, side)?.map((other) => (other - tile) & mask),
      );
      list.push({ known, x: cell.x, y: cell.y, tile, before, after, probes });
    }
    anchors.set(key, list);
  }
}

class MapSearch {
  readonly rated: { placement: Placement; rating: number }[] = [];
  readonly #format: EntryFormat;
  readonly #anchors = new Map<number, Anchor[]>();
  /** Whether any anchor has these differences in its low bytes. That rules out most of a ROM. */
  readonly #lowKeys = new Uint8Array(2 ** 16);
  /** The placements of the present source that have been rated. */
  readonly #tried = new Set<string>();
  #trials = 0;
  #best = 0;

  constructor(grid: Grid, sheets: readonly Sheet[]) {
    this.#format = entryFormat(sheets[0].machine);
    for (const [i, sheet] of sheets.entries())
      addAnchors(this.#anchors, knownTiles(sheet, i, grid), grid, this.#format.tileMask);
    // Three equal entries are in all padding.
    this.#anchors.delete(0);
    const numbers = this.#format.tileMask + 1;
    for (const key of this.#anchors.keys())
      this.#lowKeys[((Math.floor(key / numbers) & 0xff) << 8) | (key & 0xff)] = 1;
  }

  /** Each call has a limit of its own on work. */
  search(sources: readonly Source[], align: number): void {
    this.#trials = 0;
    for (const source of sources) this.#scan(source, align);
  }

  #scan(source: Source, align: number): void {
    const { bytes: size, low, tileMask, read } = this.#format;
    const { bytes } = source;
    this.#tried.clear();
    const step = source.compression ? size : Math.min(size, align);
    for (let at = 0; at + 3 * size <= bytes.length && this.#trials < MOST_TRIALS; at += step) {
      const [a, b] = [bytes[at + low], bytes[at + low + size]];
      if (this.#lowKeys[keyOf(a, b, bytes[at + low + 2 * size], 0xff)] === 0) continue;
      const first = read(bytes, at);
      const key = keyOf(first, read(bytes, at + size), read(bytes, at + 2 * size), tileMask);
      const anchors = this.#anchors.get(key);
      if (!anchors) continue;
      const left = (read(bytes, at - size) - first) & tileMask;
      const right = (read(bytes, at + 3 * size) - first) & tileMask;
      for (const anchor of anchors) {
        // Most anchors are met by chance, and the cells beside them show that at once.
        const { before, after } = anchor;
        this.#trials += 1 / 256;
        if (before && after && !before.includes(left) && !after.includes(right)) continue;
        this.#follow(anchor, source, at, first & tileMask, false);
        if (anchor.known.sheet.machine.wraps) this.#follow(anchor, source, at, first, true);
      }
    }
  }

  /** Tries each width for a map that has the anchor's first tile as `number`, at the byte `at`. */
  #follow(anchor: Anchor, source: Source, at: number, number: number, wraps: boolean): void {
    const { known, tile, probes, x, y } = anchor;
    const { bytes: size } = this.#format;
    const zero = tile - tileFor({ zero: 0, wraps }, number);
    const placement = { sheet: known.sheet, zero, wraps, source, origin: 0, stride: 0 };
    this.#trials++;
    for (let stride = LEAST_STRIDE; stride <= MOST_STRIDE; stride++) {
      placement.stride = stride;
      placement.origin = at - (y * stride + x) * size;
      let spare = probes.length - LEAST_PROBES;
      for (let i = 0; i < probes.length && spare >= 0; i++) {
        if (!this.#fits(placement, known, probes[i])) spare--;
      }
      if (spare >= 0) this.#rate({ ...placement }, known);
    }
  }

  #fits(placement: Placement, { shapeOf, first }: KnownTiles, cell: KnownCell): boolean {
    const { bytes, tileMask, read } = this.#format;
    const { source, origin, stride } = placement;
    const entry = read(source.bytes, origin + (cell.y * stride + cell.x) * bytes);
    const tile = tileFor(placement, entry & tileMask) - first;
    return entry >= 0 && tile >= 0 && tile < shapeOf.length && shapeOf[tile] === cell.shape;
  }

  #rate(placement: Placement, known: KnownTiles): void {
    const { zero, wraps, origin, stride } = placement;
    const name = `${known.number} ${zero} ${wraps} ${origin} ${stride}`;
    if (this.#tried.has(name)) return;
    this.#tried.add(name);
    this.#trials += known.cells.length / MOST_STRIDE / PROBES;
    let rating = 0;
    for (const cell of known.cells) if (this.#fits(placement, known, cell)) rating += cell.weight;
    this.#best = Math.max(this.#best, rating);
    if (rating >= this.#best * LEAST_RATING) this.rated.push({ placement, rating });
  }
}

/** The placements under which the most cells have their shapes. The sheets have one format. */
export function findPlacements(
  grid: Grid,
  sheets: readonly Sheet[],
  sources: readonly Source[],
  align: number,
): { placement: Placement; rating: number }[] {
  const search = new MapSearch(grid, sheets);
  const [rom, ...streams] = sources;
  search.search([rom], align);
  search.search(streams, align);
  return search.rated;
}
