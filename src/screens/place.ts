// With the colours settled, gives each cell its tile.

import { fail } from "../io/error.js";
import { option, worded } from "../io/wording.js";
import type { Size } from "../picture/size.js";
import { TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import { createTileMap, type TileMap } from "./map-file.js";
import { type EncodeScreenOptions, positionOf } from "./options.js";
import type { Scheme } from "./scheme.js";
import type { Placement, TileBank } from "./tile-bank.js";

type Placing = Pick<EncodeScreenOptions, "keepDuplicates" | "addTiles" | "usePalette">;

/** Draws a cell's tile under a sub-palette, into one buffer. Pixels outside the picture get entry 0. */
function tileDrawer(
  { mosaic, entries }: Scheme,
  size: Size,
): (cell: number, palette: number) => Uint8Array {
  const indices = new Uint8Array(TILE_PIXELS);
  return (cell, palette) => {
    const square = mosaic.squares[mosaic.cells[cell]];
    const across = size.width - (cell % mosaic.columns) * TILE_SIDE;
    const down = size.height - Math.floor(cell / mosaic.columns) * TILE_SIDE;
    for (let i = 0; i < TILE_PIXELS; i++) {
      indices[i] = (i & 7) < across && i >> 3 < down ? (entries[palette].get(square[i]) ?? 0) : 0;
    }
    return indices;
  };
}

/** Moves each area to the sub-palette under which the bank has most of its tiles already. */
export function preferKnownTiles(scheme: Scheme, size: Size, bank: TileBank): Scheme {
  const { mosaic, areaOf, entries } = scheme;
  const draw = tileDrawer(scheme, size);
  const cellsOf = Array.from(scheme.chosen, () => new Map<number, number>());
  for (let cell = areaOf.length - 1; cell >= 0; cell--)
    cellsOf[areaOf[cell]].set(mosaic.cells[cell], cell);
  const lacking = (area: number, palette: number): number => {
    let count = 0;
    for (const [square, cell] of cellsOf[area]) {
      if (!mosaic.squares[square].every((ink) => entries[palette].has(ink))) return Infinity;
      if (!bank.find(draw(cell, palette))) count++;
    }
    return count;
  };
  const chosen = scheme.chosen.map((own, area) => {
    const counts = entries.map((_, palette) => lacking(area, palette));
    const least = Math.min(...counts);
    return counts[own] === least ? own : counts.indexOf(least);
  });
  return { ...scheme, chosen };
}

/** The map of a picture of `size`, with tiles and sub-palettes numbered from 0. */
export function placeTiles(scheme: Scheme, size: Size, bank: TileBank, options: Placing): TileMap {
  const { mosaic, areaOf, chosen, entries } = scheme;
  const { keepDuplicates, addTiles = true } = options;
  const draw = tileDrawer(scheme, size);
  const place = (cell: number, palette: number): Placement => {
    const indices = draw(cell, palette);
    const found = keepDuplicates ? undefined : bank.find(indices);
    if (found || addTiles) return found ?? bank.add(indices);
    const grow = worded("leave out `addTiles`", "add --tiles FILE to write a larger set");
    const order = options.usePalette
      ? ""
      : `, or ${option("usePalette", "FILE")} if its colours are in another order`;
    fail(
      "read",
      `the tile at ${positionOf(cell, mosaic)} is not in the set of ${option("useTiles")}; ${grow}${order}`,
    );
  };

  const map = createTileMap(mosaic);
  const placed = new Array<Placement | undefined>(mosaic.squares.length * entries.length);
  const [wholeColumns, wholeRows] = [size.width >> 3, size.height >> 3];
  for (let y = 0, cell = 0; y < mosaic.rows; y++) {
    for (let x = 0; x < mosaic.columns; x++, cell++) {
      const palette = chosen[areaOf[cell]];
      const key = mosaic.cells[cell] * entries.length + palette;
      const isAlone = keepDuplicates || x === wholeColumns || y === wholeRows;
      const placement = (isAlone ? undefined : placed[key]) ?? place(cell, palette);
      if (!isAlone) placed[key] = placement;
      map.tiles[cell] = placement.tile;
      map.flips[cell] = placement.flip;
      map.palettes[cell] = palette;
    }
  }
  return map;
}
