// The map in memory, and its bytes in the map file and the attribute file.

import { FLIP_H, FLIP_V, type Hardware, TILE_SIDE } from "./hardware.js";
import type { ScreenFiles } from "./options.js";
import type { MapSize, ScreenSettings } from "./settings.js";

/** What the map says of each cell, in reading order. Tiles and palettes count from their bases. */
export interface TileMap {
  readonly tiles: Int32Array;
  readonly palettes: Int8Array;
  readonly flips: Uint8Array;
  readonly priorities: Uint8Array;
}

type MapFiles = Pick<ScreenFiles, "map" | "attributes">;

export function createTileMap({ columns, rows }: MapSize): TileMap {
  const cells = columns * rows;
  return {
    tiles: new Int32Array(cells),
    palettes: new Int8Array(cells),
    flips: new Uint8Array(cells),
    priorities: new Uint8Array(cells),
  };
}

/** One field of a map entry. Its bits need not be adjacent: a tile's top bit may be a bank bit. */
class EntryField {
  readonly #mask: number;
  readonly #words: number[] = [];
  readonly #values = new Map<number, number>();

  constructor({ entry }: Hardware, letter: string) {
    this.#mask = [...entry].reduce((mask, bit) => (mask << 1) | Number(bit === letter), 0);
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

/** `cell` is -1 outside the screen. Its attribute bits start `shift` bits up in their byte. */
type Visit = (
  cell: number,
  entryAt: number,
  attributeAt: number,
  shift: number,
  isFirstOfArea: boolean,
) => void;

/** Where each cell's bytes lie in the map and in the attributes. */
export class MapLayout {
  readonly mapBytes: number;
  /** 0 where the attributes have no file of their own. */
  readonly attributeBytes: number;
  readonly #screen: MapSize;
  readonly #settings: ScreenSettings;
  readonly #inline: boolean;
  readonly #block: MapSize;
  readonly #entryBytes: number;
  /** The bytes of one block in the map file, and the bytes of its attributes. */
  readonly #blockBytes: number;
  readonly #blockAttributes: number;

  /** `inline` puts each block's attributes in the map file, after its entries. */
  constructor(
    screen: MapSize,
    settings: ScreenSettings,
    inline = settings.machine.attributes?.followsMap === true && !settings.attributes,
  ) {
    const { machine, block, attributes, stored = screen } = settings;
    const columns = block ? block.width / TILE_SIDE : stored.columns;
    const rows = block ? block.height / TILE_SIDE : stored.rows;
    const byteSide = machine.attributes?.byteSide ?? 1;
    this.#screen = screen;
    this.#settings = settings;
    this.#inline = inline;
    this.#block = { columns, rows };
    this.#entryBytes = machine.attributes ? 1 : machine.entry.length / 8;
    this.#blockAttributes = Math.ceil(columns / byteSide) * Math.ceil(rows / byteSide);
    this.#blockBytes = columns * rows * this.#entryBytes + (inline ? this.#blockAttributes : 0);
    const blocks = (stored.columns * stored.rows) / (columns * rows);
    this.mapBytes = blocks * this.#blockBytes;
    this.attributeBytes = attributes ? blocks * this.#blockAttributes : 0;
  }

  /** Cells outside the screen get the tile `filler`, and the first palette. */
  write({ tiles, palettes, flips, priorities }: TileMap, filler: number): MapFiles {
    const { machine, baseTile, basePalette } = this.#settings;
    const map = new Uint8Array(this.mapBytes);
    const attributes = this.attributeBytes > 0 ? new Uint8Array(this.attributeBytes) : undefined;
    const highBits = this.#inline ? map : attributes;
    const [tile, palette, h, v, priority] = [..."TPHVo"].map((bit) => new EntryField(machine, bit));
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
      if (this.#entryBytes === 2) map[at + 1 - low] = word >> 8;
      else if (highBits && isFirstOfArea) highBits[attributeAt] |= (word >> 8) << shift;
    });
    return attributes ? { map, attributes } : { map };
  }

  /** Attributes that are absent count as 0. */
  read({ map, attributes }: MapFiles): TileMap {
    const { machine, baseTile, basePalette, wraps } = this.#settings;
    const result = createTileMap(this.#screen);
    const highBits = this.#inline ? map : attributes;
    const [tile, palette, h, v] = [..."TPHV"].map((bit) => new EntryField(machine, bit));
    const low = machine.bigEndian ? 1 : 0;
    this.#eachCell((cell, at, attributeAt, shift) => {
      if (cell < 0) return;
      const high =
        this.#entryBytes === 2 ? map[at + 1 - low] : (highBits?.[attributeAt] ?? 0) >> shift;
      const word = map[at + low] | (high << 8);
      const number = tile.read(word) - baseTile;
      result.tiles[cell] = wraps ? number & 255 : number;
      result.palettes[cell] = palette.read(word) - basePalette;
      result.flips[cell] = h.read(word) * FLIP_H + v.read(word) * FLIP_V;
    });
    return result;
  }

  #eachCell(visit: Visit): void {
    const screen = this.#screen;
    const { columns, rows } = this.#block;
    const { machine, stored = screen } = this.#settings;
    const { areaSide = 1, byteSide = 1 } = machine.attributes ?? {};
    const areasAcross = byteSide / areaSide;
    const areaBits = 8 / areasAcross ** 2;
    const areaInByte = (cells: number): number => Math.floor((cells % byteSide) / areaSide);
    const bytesAcross = Math.ceil(columns / byteSide);
    for (let top = 0, block = 0; top < stored.rows; top += rows) {
      for (let left = 0; left < stored.columns; left += columns, block++) {
        const start = block * this.#blockBytes;
        const attributes = this.#inline ? start + columns * rows : block * this.#blockAttributes;
        for (let y = 0; y < rows; y++) {
          for (let x = 0; x < columns; x++) {
            const isShown = top + y < screen.rows && left + x < screen.columns;
            visit(
              isShown ? (top + y) * screen.columns + left + x : -1,
              start + (y * columns + x) * this.#entryBytes,
              attributes + Math.floor(y / byteSide) * bytesAcross + Math.floor(x / byteSide),
              (areaInByte(y) * areasAcross + areaInByte(x)) * areaBits,
              x % areaSide === 0 && y % areaSide === 0,
            );
          }
        }
      }
    }
  }
}
