// Gives each attribute area one of the palettes that hold its colours, so that few tiles are needed.
//
// Source tiles that differ only in colour can be stored as one tile, if their palettes have the
// matching colours at the same entries. To count tiles without drawing them, this file splits each
// source tile in two: its shape, in which the colours are numbered by first appearance, and the
// colour for each of those numbers. Shapes that an allowed flip makes equal count as one.

import { type MachineColour, TRANSPARENT } from "../palette/machine-colours.js";
import type { SubPalette } from "./colours.js";
import { flipMask } from "./hardware.js";
import type { AttributeArea, TiledPicture } from "./read-tiles.js";

interface SplitTile {
  readonly shape: number;
  /** The colour for each of the shape's numbers. Flipping a symmetric shape gives further orders. */
  readonly colourOrders: readonly (readonly MachineColour[])[];
}

/** A palette, and for each area that fits it, the tiles that the area would need. */
interface PaletteWithTiles {
  readonly colours: SubPalette;
  readonly tilesFor: readonly (readonly number[] | undefined)[];
}

/** A palette for each area, and the tiles that this takes. */
export interface PaletteAssignment {
  readonly palettes: readonly PaletteWithTiles[];
  readonly paletteOf: Int32Array;
  /** For each tile, how many source tiles use it. A source tile counts once in each area that has it. */
  readonly users: Int32Array;
  readonly tileCount: number;
}

/** Where each colour is in a palette. Of equal entries, the first counts. */
export function entriesOf(palette: SubPalette): Map<MachineColour, number> {
  return new Map([...palette.entries()].reverse().map(([entry, colour]) => [colour, entry]));
}

function splitTiles(tiles: readonly Uint16Array[], flips: readonly number[]): SplitTile[] {
  const shapes = new Map<string, number>();
  const numbers = Array.from(tiles[0], () => 0);
  const side = Math.sqrt(numbers.length);
  const numberOf = new Int16Array(TRANSPARENT + 1).fill(-1);
  const split = (tile: Uint16Array, flip: number): { key: string; colours: MachineColour[] } => {
    const colours: MachineColour[] = [];
    const mask = flipMask(flip, side);
    for (let i = 0; i < tile.length; i++) {
      const colour = tile[i ^ mask];
      if (numberOf[colour] < 0) numberOf[colour] = colours.push(colour) - 1;
      numbers[i] = numberOf[colour];
    }
    for (const colour of colours) numberOf[colour] = -1;
    return { key: String.fromCharCode(...numbers), colours };
  };
  return tiles.map((tile) => {
    const flipped = flips.map((flip) => split(tile, flip));
    const least = flipped.reduce((a, b) => (b.key < a.key ? b : a)).key;
    const shape = shapes.get(least) ?? shapes.size;
    shapes.set(least, shape);
    const colourOrders = flipped.filter(({ key }) => key === least).map(({ colours }) => colours);
    return { shape, colourOrders };
  });
}

export class PaletteAssigner {
  readonly areas: readonly AttributeArea[];
  readonly sources: readonly SplitTile[];
  /** Every tile that some palette would need: a shape, and the entry for each of its numbers. */
  readonly tiles: { readonly shape: number; readonly entries: readonly number[] }[] = [];
  readonly #numbers = new Map<string, number>();

  constructor({ areas, tiles }: TiledPicture, flips: readonly number[]) {
    this.areas = areas;
    this.sources = splitTiles(tiles, flips);
  }

  withTiles(palette: SubPalette): PaletteWithTiles {
    const entryFor = entriesOf(palette);
    const tilesFor = this.areas.map(({ colours, tiles }) =>
      colours.every((colour) => entryFor.has(colour))
        ? tiles.map((tile) => this.#tileFor(this.sources[tile], entryFor))
        : undefined,
    );
    return { colours: palette, tilesFor };
  }

  assignTo(palettes: readonly SubPalette[]): PaletteAssignment {
    return this.assign(palettes.map((palette) => this.withTiles(palette)));
  }

  /**
   * Gives each area the palette that adds the fewest tiles. A tie goes to the one whose new tiles
   * more areas could use.
   */
  assign(palettes: readonly PaletteWithTiles[]): PaletteAssignment {
    const users = new Int32Array(this.tiles.length);
    const paletteOf = new Int32Array(this.areas.length).fill(-1);
    const fitting = this.areas.map((): number[] => []);
    const possibleUsers = new Map<number, number[]>();
    for (const [palette, { tilesFor }] of palettes.entries()) {
      tilesFor.forEach((tiles, area) => {
        if (!tiles) return;
        fitting[area].push(palette);
        for (const tile of tiles) {
          if (!possibleUsers.get(tile)?.push(area)) possibleUsers.set(tile, [area]);
        }
      });
    }
    const tilesOf = (area: number, palette = paletteOf[area]): readonly number[] =>
      palettes[palette]?.tilesFor[area] ?? [];
    const assignOne = (area: number): void => {
      for (const tile of tilesOf(area)) users[tile]--;
      let least = Infinity;
      for (const palette of fitting[area]) {
        let cost = 0;
        for (const tile of tilesOf(area, palette)) {
          if (users[tile] === 0) cost += 1 + 1 / (1 + (possibleUsers.get(tile)?.length ?? 0));
        }
        if (cost >= least) continue;
        least = cost;
        paletteOf[area] = palette;
      }
      for (const tile of tilesOf(area)) users[tile]++;
    };

    // Areas that fit only one palette go first. Next come those that could share a tile with an area
    // that is done, and so on. In any other order, two areas might store one shape in two ways.
    const areas = [...this.areas.keys()];
    const free = areas.filter((area) => fitting[area].length > 1);
    const followed = new Uint8Array(this.tiles.length);
    const assignLinked = (queue: number[]): void => {
      for (const area of queue) {
        if (paletteOf[area] >= 0) continue;
        assignOne(area);
        for (const tile of tilesOf(area)) {
          if (followed[tile]) continue;
          followed[tile] = 1;
          for (const user of possibleUsers.get(tile) ?? []) queue.push(user);
        }
      }
    };
    assignLinked(areas.filter((area) => fitting[area].length === 1));
    for (const area of free) assignLinked([area]);
    for (const area of free) assignOne(area);
    return { palettes, paletteOf, users, tileCount: users.filter((count) => count > 0).length };
  }

  #tileFor(
    { shape, colourOrders }: SplitTile,
    entryFor: ReadonlyMap<MachineColour, number>,
  ): number {
    let entries: number[] = [];
    let least = "";
    for (const colours of colourOrders) {
      const these = colours.map((colour) => entryFor.get(colour) ?? 0);
      const key = String.fromCharCode(shape >> 8, shape & 255, ...these);
      if (least && least <= key) continue;
      least = key;
      entries = these;
    }
    const number = this.#numbers.get(least) ?? this.tiles.push({ shape, entries }) - 1;
    this.#numbers.set(least, number);
    return number;
  }
}
