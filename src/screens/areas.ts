import { plural } from "../io/text.js";
import { formatColour } from "../palette/colour.js";
import type { Mosaic } from "./cut.js";
import { type Hardware, TILE_SIDE } from "./hardware.js";
import { CLEAR_INK, type Ink, type Inks } from "./inks.js";
import { type Grid, positionOf } from "./options.js";

/** The squares that must share a sub-palette: one or, on the NES, up to four. */
export interface Area {
  readonly squares: readonly number[];
  /** Each once, in order of first appearance. */
  readonly inks: readonly Ink[];
  /** The top left cell of its first appearance. */
  readonly cell: number;
}

export interface Areas {
  /** The different ones, in order of first appearance. */
  readonly areas: readonly Area[];
  /** The area that each cell is in. */
  readonly cells: Int32Array;
}

/** How often each ink appears, in order of first appearance. */
export function countInks({ squares, cells }: Mosaic): Map<Ink, number> {
  const uses = new Int32Array(squares.length);
  for (let cell = 0; cell < cells.length; cell++) uses[cells[cell]]++;
  const counts = new Int32Array(CLEAR_INK + 1);
  const order: Ink[] = [];
  squares.forEach((square, i) => {
    for (let at = 0; at < square.length; at++) {
      if (counts[square[at]] === 0) order.push(square[at]);
      counts[square[at]] += uses[i];
    }
  });
  return new Map(order.map((ink) => [ink, counts[ink]]));
}

export function findAreas(mosaic: Mosaic, side: number): Areas {
  const { columns, rows } = mosaic;
  const areas: Area[] = [];
  const lastSeenIn = new Int32Array(CLEAR_INK + 1).fill(-1);
  const add = (squares: number[], cell: number): number => {
    const inks: Ink[] = [];
    for (const square of squares) {
      const pixels = mosaic.squares[square];
      for (let at = 0; at < pixels.length; at++) {
        if (lastSeenIn[pixels[at]] !== areas.length) inks.push(pixels[at]);
        lastSeenIn[pixels[at]] = areas.length;
      }
    }
    return areas.push({ squares, inks, cell }) - 1;
  };
  if (side === 1) {
    mosaic.cells.forEach((square, cell) => {
      if (square === areas.length) add([square], cell);
    });
    return { areas, cells: mosaic.cells };
  }

  const cells = new Int32Array(mosaic.cells.length);
  const known = new Map<string, number>();
  for (let top = 0; top < rows; top += side) {
    for (let left = 0; left < columns; left += side) {
      const members: number[] = [];
      for (let y = top; y < Math.min(top + side, rows); y++) {
        for (let x = left; x < Math.min(left + side, columns); x++) members.push(y * columns + x);
      }
      const squares = [...new Set(members.map((cell) => mosaic.cells[cell]))];
      const key = squares.toSorted().join();
      const area = known.get(key) ?? add(squares, members[0]);
      known.set(key, area);
      for (const cell of members) cells[cell] = area;
    }
  }
  return { areas, cells };
}

/** An ink as the picture has it, so that the user can find it in a paint program. */
export function inkName(ink: Ink, inks: Inks): string {
  if (ink === CLEAR_INK) return "transparent";
  return `#${formatColour(inks.sources.get(ink) ?? inks.widen(ink))}`;
}

const MAX_LISTED = 24;

/** "the tile at 8,16 has 2 colours (#000000 #ffffff)" */
export function describeArea(area: Area, grid: Grid, { areaSide }: Hardware, inks: Inks): string {
  const side = areaSide * TILE_SIDE;
  const { length } = area.inks;
  const names = area.inks.slice(0, MAX_LISTED).map((ink) => inkName(ink, inks));
  if (length > MAX_LISTED) names.push("...");
  return `the ${areaSide === 1 ? "tile" : `${side}x${side} area`} at ${positionOf(area.cell, grid)} has ${plural(length, "colour")} (${names.join(" ")})`;
}
