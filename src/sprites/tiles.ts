// Gives each piece its tiles, where the machine looks for them.

import { concatBytes, equalBytes } from "../io/bytes.js";
import type { SpriteTraits } from "../machines/machine.js";
import type { Piece } from "../output/index.js";
import type { Size } from "../picture/size.js";
import { FLIP_H, FLIP_V } from "../screens/index.js";
import { entriesUnder, flipped } from "./artwork.js";
import type { Colouring } from "./colours.js";
import type { Placement } from "./placement.js";
import type { SpriteSettings } from "./settings.js";

/** The pixels of a piece, which are stored once for all pieces that have them. */
interface Pattern extends Size {
  readonly entries: Uint8Array;
  /** The number of its first tile within its set, once it has a place. */
  tile: number;
}

export interface TileRun {
  readonly first: number;
  readonly count: number;
}

/** Patterns that are loaded together, by their keys. */
type PatternSet = ReadonlyMap<string, Pattern>;

export interface StoredTiles {
  /** 64 entries for each tile. */
  readonly entries: Uint8Array;
  /** The pieces of each frame. */
  readonly pieces: readonly (readonly Piece[])[];
  /** For each frame, the tiles that must be loaded to show it. Unless frames stream, that is all. */
  readonly runs: readonly TileRun[];
}

/** How far after a piece's first tile the machine finds the one in this column and row. */
export function tileOffset(
  { columnsFirst, sheetColumns }: SpriteTraits,
  { width, height }: Size,
  column: number,
  row: number,
): number {
  return columnsFirst ? column * (height / 8) + row : row * (sheetColumns ?? width / 8) + column;
}

function offsetsOf(sprites: SpriteTraits, size: Size): number[] {
  const columns = size.width / 8;
  return Array.from({ length: (columns * size.height) / 8 }, (_, i) =>
    tileOffset(sprites, size, i % columns, Math.floor(i / columns)),
  );
}

/** Puts the patterns one after the other. A tall piece on a machine of one size starts at an even tile. */
function placeInOrder(patterns: readonly Pattern[], { sizes, baseTile }: SpriteSettings): void {
  let next = sizes.length === 1 ? baseTile % (sizes[0].height / 8) : 0;
  for (const pattern of patterns) {
    pattern.tile = next;
    next += pattern.entries.length / 64;
  }
}

/** Puts each square at a multiple of its own side on the sheet, so that none wraps round an edge. */
function placeOnSheet(
  patterns: readonly Pattern[],
  columns: number,
  settings: SpriteSettings,
): void {
  const { sprites, baseTile } = settings;
  const taken = new Set<number>();
  const firstFree = new Map<number, number>();
  for (const pattern of patterns.toSorted((a, b) => b.width - a.width)) {
    const side = pattern.width / 8;
    const offsets = offsetsOf(sprites, pattern);
    const fits = (at: number): boolean =>
      at % side === 0 &&
      Math.floor(at / columns) % side === 0 &&
      offsets.every((offset) => !taken.has(at + offset));
    let at = firstFree.get(side) ?? baseTile;
    while (!fits(at)) at++;
    firstFree.set(side, at);
    for (const offset of offsets) taken.add(at + offset);
    pattern.tile = at - baseTile;
  }
}

function drawTiles(patterns: readonly Pattern[], sprites: SpriteTraits): Uint8Array {
  const ends = patterns.map((one) => one.tile + (offsetsOf(sprites, one).at(-1) ?? 0) + 1);
  const tiles = new Uint8Array(64 * ends.reduce((a, b) => Math.max(a, b), 0));
  for (const pattern of patterns) {
    for (let y = 0; y < pattern.height; y++) {
      for (let x = 0; x < pattern.width; x += 8) {
        const tile = pattern.tile + tileOffset(sprites, pattern, x >> 3, y >> 3);
        const start = y * pattern.width + x;
        tiles.set(pattern.entries.subarray(start, start + 8), tile * 64 + (y & 7) * 8);
      }
    }
  }
  return tiles;
}

/** What a piece shows, with a key that is the same for all pieces that can share its tiles. */
interface Shown {
  readonly placement: Placement;
  readonly entries: Uint8Array;
  readonly key: string;
}

function shownBy(placement: Placement, entries: Uint8Array, flips: readonly number[]): Shown {
  const keys = flips.map((flip) => String.fromCharCode(...flipped(entries, placement, flip)));
  return { placement, entries, key: `${placement.width}x${placement.height} ${keys.sort()[0]}` };
}

/** The first piece with each key gives its pattern. */
function patternsOf(all: readonly Shown[]): PatternSet {
  const patterns = new Map<string, Pattern>();
  for (const { placement, entries, key } of all) {
    const { width, height } = placement;
    if (!patterns.has(key)) patterns.set(key, { width, height, entries, tile: 0 });
  }
  return patterns;
}

/** The set of patterns for each frame. Frames that stream share one if they have the same patterns. */
function patternSets(frames: readonly (readonly Shown[])[], streams: boolean): PatternSet[] {
  if (!streams) return Array(frames.length).fill(patternsOf(frames.flat()));
  const known = new Map<string, PatternSet>();
  return frames.map((shown) => {
    const own = patternsOf(shown);
    const key = [...own.keys()].sort().join("");
    if (!known.has(key)) known.set(key, own);
    return known.get(key) ?? own;
  });
}

export function storeTiles(
  covers: readonly (readonly Placement[])[],
  { pixels, entryOf }: Colouring,
  frame: Size,
  settings: SpriteSettings,
): StoredTiles {
  const { sprites, rules, flips, streams } = settings;
  const frames = covers.map((cover, i) =>
    cover.map((placement, j) => {
      const shown = shownBy(placement, entriesUnder(pixels[i], frame, entryOf, placement), flips);
      // Such a toolchain finds a piece's tiles by its place in the frame, so no two may share them.
      return rules.framesOwnTiles ? { ...shown, key: `${j} ${shown.key}` } : shown;
    }),
  );
  const sets = patternSets(frames, streams);

  const runOf = new Map<PatternSet, TileRun>();
  const drawn: Uint8Array[] = [];
  let first = 0;
  for (const set of new Set(sets)) {
    const patterns = [...set.values()];
    if (sprites.sheetColumns) placeOnSheet(patterns, sprites.sheetColumns, settings);
    else placeInOrder(patterns, settings);
    const tiles = drawTiles(patterns, sprites);
    drawn.push(tiles);
    runOf.set(set, { first, count: tiles.length / 64 });
    first += tiles.length / 64;
  }
  const runs = sets.flatMap((set) => runOf.get(set) ?? []);

  const pieces = frames.map((shown, i) =>
    shown.map(({ placement: { x, y, width, height, palette }, entries, key }): Piece => {
      const pattern = sets[i].get(key) as Pattern;
      const flip =
        flips.find((one) => equalBytes(flipped(pattern.entries, pattern, one), entries)) ?? 0;
      const [flipX, flipY] = [(flip & FLIP_H) !== 0, (flip & FLIP_V) !== 0];
      return { x, y, width, height, tile: runs[i].first + pattern.tile, palette, flipX, flipY };
    }),
  );
  return { entries: concatBytes(drawn), pieces, runs };
}
