// With the palettes chosen, turns source tiles into tiles of indices, and stores each once.

import { concatBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option, worded } from "../io/wording.js";
import type { Size } from "../picture/size.js";
import { TileSet } from "../picture/tile-set.js";
import { flipMask, type Hardware, TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import { createTileMap, type TileMap } from "./map.js";
import type { EncodeScreenOptions } from "./options.js";
import type { ScreenPalettes } from "./palettes.js";
import type { TiledPicture } from "./read-tiles.js";
import { positionOf } from "./settings.js";

/** A stored tile, and the flip that turns it into what was asked for. */
interface FlippedTile {
  readonly tile: number;
  readonly flip: number;
}

/** A byte for each pixel of each tile. `what` is what errors call the bytes. */
export function unpackTiles(bytes: Uint8Array, what: string, machine: Hardware): Uint8Array {
  const { name, packer, tileBytes } = machine;
  if (bytes.length % tileBytes !== 0) {
    const fact = `${what} has ${plural(bytes.length, "byte")}, but ${name} tiles take ${tileBytes} each`;
    fail("read", `${fact}; check the file and the machine`);
  }
  const indices = new Uint8Array((bytes.length / tileBytes) * TILE_PIXELS);
  packer.unpack(bytes, indices);
  return indices;
}

/** The tiles of a screen, each as its 64 indices, and a quick way to find one, flipped or not. */
export class ScreenTileset {
  /** The tile to look up. `words` is a view of the same bytes, as `TileSet` takes 32-bit words. */
  readonly #wanted = new Uint8Array(TILE_PIXELS);
  readonly #words = new Int32Array(this.#wanted.buffer);
  readonly #distinct = new TileSet(this.#words.length);
  /** `tiles` may have duplicates, so this has the number there of each tile of `distinct`. */
  readonly #firstOf: number[] = [];
  readonly #tiles: Uint8Array[] = [];
  readonly #flips: readonly number[];

  /** Where a symmetric tile looks the same under several `flips`, the first of them is used. */
  constructor(flips: readonly number[], given: Uint8Array = new Uint8Array()) {
    this.#flips = flips;
    for (let at = 0; at < given.length; at += TILE_PIXELS) {
      this.add(given.subarray(at, at + TILE_PIXELS));
    }
  }

  get count(): number {
    return this.#tiles.length;
  }

  find(indices: Uint8Array): FlippedTile | undefined {
    const wanted = this.#wanted;
    for (const flip of this.#flips) {
      const mask = flipMask(flip);
      for (let i = 0; i < TILE_PIXELS; i++) wanted[i] = indices[i ^ mask];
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

  pack({ packer, tileBytes }: Hardware): Uint8Array {
    const bytes = new Uint8Array(this.count * tileBytes);
    packer.pack(concatBytes(this.#tiles), bytes);
    return bytes;
  }
}

/** Draws a cell's tile under a palette, always into the same buffer. Pixels outside `size` get entry 0. */
function tileDrawer(
  { tiles, tileAt, columns }: TiledPicture,
  { entryFor }: ScreenPalettes,
  size: Size,
): (cell: number, palette: number) => Uint8Array {
  const indices = new Uint8Array(TILE_PIXELS);
  return (cell, palette) => {
    const source = tiles[tileAt[cell]];
    const across = size.width - (cell % columns) * TILE_SIDE;
    const down = size.height - Math.floor(cell / columns) * TILE_SIDE;
    for (let i = 0; i < TILE_PIXELS; i++) {
      indices[i] = (i & 7) < across && i >> 3 < down ? (entryFor[palette].get(source[i]) ?? 0) : 0;
    }
    return indices;
  };
}

/** Moves each area to the palette under which the tileset has most of its tiles already. */
export function preferGivenTiles(
  picture: TiledPicture,
  palettes: ScreenPalettes,
  tileset: ScreenTileset,
  size: Size,
): ScreenPalettes {
  const { tiles, tileAt, areas, areaAt } = picture;
  const { entryFor } = palettes;
  const draw = tileDrawer(picture, palettes, size);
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

/** The map of a picture of `size`. Each tile that the tileset lacks is added to it. */
export function buildMap(
  picture: TiledPicture,
  palettes: ScreenPalettes,
  tileset: ScreenTileset,
  size: Size,
  { keepDuplicates, addTiles = true, usePalette }: EncodeScreenOptions,
): TileMap {
  const { columns, rows, tileAt, areaAt } = picture;
  const draw = tileDrawer(picture, palettes, size);
  const findOrAdd = (cell: number, palette: number): FlippedTile => {
    const indices = draw(cell, palette);
    const found = keepDuplicates ? undefined : tileset.find(indices);
    if (found || addTiles) return found ?? tileset.add(indices);
    const fact = `the tile at ${positionOf(cell, picture)} is not in the set of ${option("useTiles")}`;
    const grow = worded("leave out `addTiles`", "add --tiles FILE to write a larger set");
    const reorder = `, or ${option("usePalette", "FILE")} if its colours are in another order`;
    fail("read", `${fact}; ${grow}${usePalette ? "" : reorder}`);
  };

  const map = createTileMap(picture);
  const paletteCount = palettes.entryFor.length;
  const cache = new Array<FlippedTile | undefined>(picture.tiles.length * paletteCount);
  for (let y = 0, cell = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++, cell++) {
      const palette = palettes.paletteOf[areaAt[cell]];
      const key = tileAt[cell] * paletteCount + palette;
      // A cell that is partly padding has another tile than a whole cell with the same source.
      const isCached = !keepDuplicates && x !== size.width >> 3 && y !== size.height >> 3;
      const found = (isCached ? cache[key] : undefined) ?? findOrAdd(cell, palette);
      if (isCached) cache[key] = found;
      map.tiles[cell] = found.tile;
      map.flips[cell] = found.flip;
      map.palettes[cell] = palette;
    }
  }
  return map;
}
