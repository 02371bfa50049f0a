// With the palettes chosen, turns source tiles into tiles of indices, and stores each once.

import { concatBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { option, worded } from "../io/wording.js";
import { TileSet } from "../picture/tile-set.js";
import { placeOfCell, type ScreenCells, screenWith } from "./cells.js";
import { flipMask, type Hardware } from "./hardware.js";
import { createTileMap, type TileMap } from "./map.js";
import type { ScreenPalettes } from "./palettes.js";
import type { TiledPicture } from "./read-tiles.js";
import type { ScreenEncodeSettings } from "./settings.js";
import { packTileset } from "./tile-file.js";
import { blankSlots, formatRanges, listedSlots, numbersOf, range } from "./tile-list.js";

/** A stored tile, and the flip that turns it into what was asked for. */
interface FlippedTile {
  readonly tile: number;
  readonly flip: number;
}

/** The tiles of a screen, each as its indices, and a quick way to find one, flipped or not. */
export class ScreenTileset {
  /** The tile to look up. `words` is a view of the same bytes, as `TileSet` takes 32-bit words. */
  readonly #wanted: Uint8Array;
  readonly #words: Int32Array;
  readonly #distinct: TileSet;
  /** `tiles` may have duplicates, so this has the number there of each tile of `distinct`. */
  readonly #firstOf: number[] = [];
  readonly #tiles: Uint8Array[] = [];
  readonly #flips: readonly number[];
  readonly #machine: Hardware;

  /** Where a symmetric tile looks the same under several `flips`, the first of them is used. */
  constructor({ machine, flips, givenTiles = new Uint8Array() }: ScreenEncodeSettings) {
    const pixels = machine.cellSide ** 2;
    this.#wanted = new Uint8Array(pixels);
    this.#words = new Int32Array(this.#wanted.buffer);
    this.#distinct = new TileSet(this.#words.length);
    this.#flips = flips;
    this.#machine = machine;
    for (let at = 0; at < givenTiles.length; at += pixels) {
      this.add(givenTiles.subarray(at, at + pixels));
    }
  }

  /** A tile that is all entry 0, or else the first. */
  get blankTile(): number {
    return this.find(new Uint8Array(this.#wanted.length))?.tile ?? 0;
  }

  /** Adds a tile that is all entry 0, if there is none. */
  addBlank({ addTiles = true }: ScreenEncodeSettings["options"]): void {
    const blank = new Uint8Array(this.#wanted.length);
    if (this.find(blank)) return;
    if (addTiles) this.add(blank);
    else
      fail(
        "read",
        `empty places need a tile of entry 0, which ${option("useTiles")} lacks; add one`,
      );
  }

  get count(): number {
    return this.#tiles.length;
  }

  find(indices: Uint8Array): FlippedTile | undefined {
    const wanted = this.#wanted;
    for (const flip of this.#flips) {
      const mask = flipMask(flip, this.#machine.cellSide);
      for (let i = 0; i < wanted.length; i++) wanted[i] = indices[i ^ mask];
      const found = this.#distinct.find(this.#words);
      if (found >= 0) return { tile: this.#firstOf[found], flip };
    }
    return undefined;
  }

  /** Stores a tile after the others, even if it is among them. */
  add(indices: Uint8Array): FlippedTile {
    this.#wanted.set(indices);
    const tile = this.#tiles.push(indices.slice()) - 1;
    this.#firstOf[this.#distinct.add(this.#words)] ??= tile;
    return { tile, flip: 0 };
  }

  /**
   * Moves the tiles that were added into those slots of `freeTiles` that the `maps` do not use, and
   * renumbers the maps. It returns the set that results.
   */
  intoFreeSlots(maps: readonly TileMap[], settings: ScreenEncodeSettings): ScreenTileset {
    const { givenTiles, options, warn } = settings;
    if (options.freeTiles === undefined || !givenTiles) return this;
    const given = givenTiles.length / this.#wanted.length;
    const blank = blankSlots(givenTiles, range(0, given - 1));
    const used = new Set(maps.flatMap(({ tiles }) => [...new Set(tiles)]));
    // A map that is larger than its picture is filled up with a blank tile.
    if (settings.vram || options.pad) used.add(this.blankTile);
    const listed = new Set(listedSlots(options.freeTiles, given, blank, settings));
    const taken = [...listed].filter((slot) => !used.has(slot)).slice(0, this.count - given);
    const slotOf = (tile: number): number =>
      tile < given ? tile : (taken[tile - given] ?? tile - taken.length);
    const tiles: Uint8Array[] = [];
    for (const [tile, indices] of this.#tiles.entries()) tiles[slotOf(tile)] = indices;
    for (const map of maps) map.tiles.set(map.tiles.map(slotOf));
    if (taken.length > 0)
      warn(
        `new tiles replace these of ${option("useTiles")}: ${formatRanges(numbersOf(taken, settings))}`,
      );
    return new ScreenTileset({ ...settings, givenTiles: concatBytes(tiles) });
  }

  pack(): Uint8Array {
    return packTileset(concatBytes(this.#tiles), this.#machine);
  }
}

/** Draws a cell's tile under a palette, always into the same buffer. Padding gets entry 0. */
function tileDrawer(
  { tiles, tileAt, screens }: TiledPicture,
  { entryFor }: ScreenPalettes,
  { cellSide }: Hardware,
): (cell: number, palette: number) => Uint8Array {
  const indices = new Uint8Array(cellSide ** 2);
  return (cell, palette) => {
    const source = tiles[tileAt[cell]];
    const { size, columns, firstCell } = screenWith(cell, screens);
    const across = size.width - ((cell - firstCell) % columns) * cellSide;
    const down = size.height - Math.floor((cell - firstCell) / columns) * cellSide;
    for (let y = 0, i = 0; y < cellSide; y++) {
      for (let x = 0; x < cellSide; x++, i++) {
        indices[i] = x < across && y < down ? (entryFor[palette].get(source[i]) ?? 0) : 0;
      }
    }
    return indices;
  };
}

/** Moves each area to the palette under which the tileset has most of its tiles already. */
export function preferGivenTiles(
  picture: TiledPicture,
  palettes: ScreenPalettes,
  tileset: ScreenTileset,
  machine: Hardware,
): ScreenPalettes {
  const { tiles, tileAt, areas, areaAt } = picture;
  const { entryFor } = palettes;
  const draw = tileDrawer(picture, palettes, machine);
  // For each area, the first cell that has each of its source tiles.
  const cellsOf = areas.map(() => new Map<number, number>());
  for (let cell = areaAt.length - 1; cell >= 0; cell--)
    cellsOf[areaAt[cell]].set(tileAt[cell], cell);
  const countMissing = (area: number, palette: number): number => {
    let count = 0;
    for (const [tile, cell] of cellsOf[area]) {
      if (!tiles[tile].every((colour) => entryFor[palette].has(colour))) return Infinity;
      if (!tileset.find(draw(cell, palette))) count++;
    }
    return count;
  };
  const paletteOf = palettes.paletteOf.map((own, area) => {
    const counts = entryFor.map((_, palette) => countMissing(area, palette));
    const least = Math.min(...counts);
    return counts[own] === least ? own : counts.indexOf(least);
  });
  return { ...palettes, paletteOf };
}

/** The map of one of the picture's screens. Each tile that the tileset lacks is added to it. */
export function buildMap(
  screen: ScreenCells,
  picture: TiledPicture,
  palettes: ScreenPalettes,
  tileset: ScreenTileset,
  { machine, options: { keepDuplicates, addTiles = true, usePalette } }: ScreenEncodeSettings,
): TileMap {
  const { columns, rows, firstCell, size } = screen;
  const { tileAt, areaAt } = picture;
  const draw = tileDrawer(picture, palettes, machine);
  const findOrAdd = (cell: number, palette: number): FlippedTile => {
    const indices = draw(cell, palette);
    const found = keepDuplicates ? undefined : tileset.find(indices);
    if (found || addTiles) return found ?? tileset.add(indices);
    const fact = `the tile at ${placeOfCell(cell, picture.screens, machine)} is not in the set of ${option("useTiles")}`;
    const grow = worded("leave out `addTiles`", "add --tiles FILE to write a larger set");
    const reorder = `, or ${option("usePalette", "FILE")} if its colours are in another order`;
    fail("read", `${fact}; ${grow}${usePalette ? "" : reorder}`);
  };

  const map = createTileMap(screen);
  map.priorities.set(screen.priorities ?? []);
  const paletteCount = palettes.entryFor.length;
  const wholeColumns = Math.floor(size.width / machine.cellSide);
  const wholeRows = Math.floor(size.height / machine.cellSide);
  const cache = new Map<number, FlippedTile>();
  for (let y = 0, at = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++, at++) {
      const cell = firstCell + at;
      const palette = palettes.paletteOf[areaAt[cell]];
      const key = tileAt[cell] * paletteCount + palette;
      // A cell that is partly padding has another tile than a whole cell with the same source.
      const isCached = !keepDuplicates && x < wholeColumns && y < wholeRows;
      const cached = isCached ? cache.get(key) : undefined;
      const found = cached ?? findOrAdd(cell, palette);
      if (isCached && !cached) cache.set(key, found);
      map.tiles[at] = found.tile;
      map.flips[at] = found.flip;
      map.palettes[at] = palette;
    }
  }
  return map;
}
