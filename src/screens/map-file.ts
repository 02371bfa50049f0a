import { FLIP_H, FLIP_V } from "./flips.js";
import { type Hardware, TILE_SIDE } from "./hardware.js";
import type { Grid, ScreenFiles, Settings } from "./options.js";

/** What the map says of each cell, in reading order. Tiles and sub-palettes count from their bases. */
export interface TileMap {
  readonly tiles: Int32Array;
  readonly palettes: Int8Array;
  readonly flips: Uint8Array;
  readonly priorities: Uint8Array;
}

type MapFiles = Pick<ScreenFiles, "map" | "attributes">;

export function createTileMap({ columns, rows }: Grid): TileMap {
  const cells = columns * rows;
  return {
    tiles: new Int32Array(cells),
    palettes: new Int8Array(cells),
    flips: new Uint8Array(cells),
    priorities: new Uint8Array(cells),
  };
}

/** One field of a map entry. Its bits need not be adjacent: a tile's top bit may be a bank bit. */
class Field {
  readonly #mask: number;
  readonly #words: number[] = [];
  readonly #values = new Map<number, number>();

  constructor({ entry }: Hardware, letter: string) {
    this.#mask = Number.parseInt(
      entry.replace(/./g, (bit) => (bit === letter ? "1" : "0")),
      2,
    );
    // `(word - mask) & mask` is the next larger word that has only bits of the mask.
    for (let word = 0; !this.#values.has(word); word = (word - this.#mask) & this.#mask) {
      this.#values.set(word, this.#words.push(word) - 1);
    }
  }

  /** A value that is too large wraps round. A field with no bits stores nothing. */
  write(value: number): number {
    return this.#words[value % this.#words.length];
  }

  read(word: number): number {
    return this.#values.get(word & this.#mask) ?? 0;
  }
}

function fieldsOf(machine: Hardware): Field[] {
  return [..."TPHVo"].map((letter) => new Field(machine, letter));
}

/** Where each cell's bytes lie in the map and in the attributes. */
export class MapLayout {
  readonly mapBytes: number;
  /** 0 where the attributes have no file of their own. */
  readonly attributeBytes: number;
  readonly #machine: Hardware;
  readonly #stored: Grid;
  readonly #block: Grid;
  readonly #entryBytes: number;
  /** The bytes from one block to the next, in the map and wherever its attributes are. */
  readonly #mapStride: number;
  readonly #attributeStride: number;
  readonly #attributeStart: number = 0;
  readonly #grid: Grid;
  readonly #settings: Settings;
  readonly #inline;

  /** `inline` puts each block's attributes after its entries, as the NES has them. */
  constructor(
    grid: Grid,
    settings: Settings,
    inline = settings.machine.attributes === "quadrants" && !settings.attributes,
  ) {
    this.#grid = grid;
    this.#settings = settings;
    this.#inline = inline;
    const { machine, block, attributes, stored = grid } = settings;
    this.#machine = machine;
    this.#stored = stored;
    this.#block = block
      ? { columns: block.width / TILE_SIDE, rows: block.height / TILE_SIDE }
      : stored;
    const { columns, rows } = this.#block;
    this.#entryBytes = machine.attributes ? 1 : machine.entry.length / 8;
    this.#mapStride = columns * rows * this.#entryBytes;
    this.#attributeStride =
      machine.attributes === "quadrants"
        ? Math.ceil(columns / 4) * Math.ceil(rows / 4)
        : columns * rows;
    if (inline) {
      this.#attributeStart = this.#mapStride;
      this.#mapStride += this.#attributeStride;
      this.#attributeStride = this.#mapStride;
    }
    const blocks = (stored.columns * stored.rows) / (columns * rows);
    this.mapBytes = blocks * this.#mapStride;
    this.attributeBytes = attributes ? blocks * this.#attributeStride : 0;
  }

  /** Cells outside the screen get the tile `filler`, and the first sub-palette. */
  write({ tiles, palettes, flips, priorities }: TileMap, filler: number): MapFiles {
    const entryBytes = this.#entryBytes;
    const machine = this.#machine;
    const { baseTile, basePalette } = this.#settings;
    const map = new Uint8Array(this.mapBytes);
    const attributes = this.attributeBytes > 0 ? new Uint8Array(this.attributeBytes) : undefined;
    const second = this.#inline ? map : attributes;
    const [tile, palette, h, v, priority] = fieldsOf(machine);
    const low = machine.bigEndian ? 1 : 0;
    const outside = tile.write(baseTile + filler) | palette.write(basePalette);
    const entryOf = (cell: number): number =>
      tile.write(baseTile + tiles[cell]) |
      palette.write(basePalette + palettes[cell]) |
      h.write(flips[cell] & FLIP_H ? 1 : 0) |
      v.write(flips[cell] & FLIP_V ? 1 : 0) |
      priority.write(priorities[cell]);
    this.#eachCell((cell, at, attributeAt, shift, isFirstOfArea) => {
      const word = cell < 0 ? outside : entryOf(cell);
      map[at + low] = word;
      if (entryBytes === 2) map[at + 1 - low] = word >> 8;
      if (!second) return;
      if (machine.attributes !== "quadrants") {
        second[attributeAt] = word >> 8;
      } else if (isFirstOfArea) {
        second[attributeAt] |= (basePalette + (cell < 0 ? 0 : palettes[cell])) << shift;
      }
    });
    return attributes ? { map, attributes } : { map };
  }

  /** Attributes that are absent count as 0. */
  read({ map, attributes }: MapFiles): TileMap {
    const entryBytes = this.#entryBytes;
    const machine = this.#machine;
    const { baseTile, basePalette, reach } = this.#settings;
    const result = createTileMap(this.#grid);
    const second = this.#inline ? map : attributes;
    const [tile, palette, h, v] = fieldsOf(machine);
    const low = machine.bigEndian ? 1 : 0;
    this.#eachCell((cell, at, attributeAt, shift) => {
      if (cell < 0) return;
      const high = entryBytes === 2 ? map[at + 1 - low] : (second?.[attributeAt] ?? 0);
      const word = map[at + low] | (high << 8);
      const number = tile.read(word) - baseTile;
      result.tiles[cell] = reach.wraps ? number & 255 : number;
      result.palettes[cell] =
        (machine.attributes === "quadrants" ? (high >> shift) & 3 : palette.read(word)) -
        basePalette;
      result.flips[cell] = h.read(word) * FLIP_H + v.read(word) * FLIP_V;
    });
    return result;
  }

  /** `cell` is -1 outside the screen. `shift` is the place of its quadrant in its attribute byte. */
  #eachCell(
    visit: (
      cell: number,
      at: number,
      attributeAt: number,
      shift: number,
      isFirstOfArea: boolean,
    ) => void,
  ): void {
    const grid = this.#grid;
    const stored = this.#stored;
    const block = this.#block;
    const scale = this.#machine.attributes === "quadrants" ? 2 : 0;
    const attributeColumns = Math.ceil(block.columns / 2 ** scale);
    let index = 0;
    for (let top = 0; top < stored.rows; top += block.rows) {
      for (let left = 0; left < stored.columns; left += block.columns, index++) {
        const attributeStart = this.#attributeStart + index * this.#attributeStride;
        for (let y = 0; y < block.rows; y++) {
          for (let x = 0; x < block.columns; x++) {
            visit(
              top + y < grid.rows && left + x < grid.columns
                ? (top + y) * grid.columns + left + x
                : -1,
              index * this.#mapStride + (y * block.columns + x) * this.#entryBytes,
              attributeStart + (y >> scale) * attributeColumns + (x >> scale),
              (y & 2) * 2 + (x & 2),
              ((x | y) & 1) === 0,
            );
          }
        }
      }
    }
  }
}
