// The map in memory, and its bytes in the map file and the attribute file.

import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { formatSize, type Size } from "../picture/size.js";
import { FLIP_H, FLIP_V } from "./hardware.js";
import type { ScreenFiles } from "./options.js";
import { type MapSize, mapSizeOf, type ScreenSettings } from "./settings.js";
import { tileNumber } from "./tile-file.js";

/** What the map says of each cell, in reading order. Tiles and palettes count from their bases. */
export interface TileMap extends MapSize {
  readonly tiles: Int32Array;
  readonly palettes: Int8Array;
  readonly flips: Uint8Array;
  readonly priorities: Uint8Array;
}

/** A map as the machine's entries. Their bits are as `entry` has them in the machine's row. */
export interface MapEntries extends MapSize {
  /** One for each cell, in reading order. */
  readonly entries: Uint16Array;
  /** For a place outside the picture: a tile that is all entry 0, or else the first. */
  readonly blankEntry: number;
}

export type MapFiles = Pick<ScreenFiles, "map" | "attributes">;

export function createTileMap({ columns, rows }: MapSize): TileMap {
  const cells = columns * rows;
  return {
    columns,
    rows,
    tiles: new Int32Array(cells),
    palettes: new Int8Array(cells),
    flips: new Uint8Array(cells),
    priorities: new Uint8Array(cells),
  };
}

/** One field of a map entry. Its bits need not be adjacent: a tile's top bit may be a bank bit. */
export function fieldOf(
  entry: string,
  letter: string,
): Record<"write" | "read", (n: number) => number> {
  const mask = [...entry].reduce((bits, bit) => (bits << 1) | Number(bit === letter), 0);
  const words: number[] = [];
  const values = new Map<number, number>();
  // `(word - mask) & mask` is the next larger word that has only bits of the mask.
  for (let word = 0; !values.has(word); word = (word - mask) & mask) {
    values.set(word, words.push(word) - 1);
  }
  return {
    // A value that is too large wraps round. A field with no bits stores nothing.
    write: (value) => words[value % words.length],
    read: (word) => values.get(word & mask) ?? 0,
  };
}

/** `cell` is -1 outside the screen. Its attribute bits start `shift` bits up in their byte. */
type Visit = (cell: number, at: number, attributeAt: number, shift: number, leads: boolean) => void;

/** Where each cell's bytes lie in the map and in the attributes. */
interface MapLayout {
  readonly mapBytes: number;
  /** 0 where the attributes have no file of their own. */
  readonly attributeBytes: number;
  readonly entryBytes: number;
  /** Each block's attributes are in the map file, after its entries. */
  readonly inline: boolean;
  /** `leads` is true for the top left cell of an attribute area. */
  eachCell(visit: Visit): void;
}

export function mapLayout(
  screen: MapSize,
  { machine, block, attributes, stored = screen }: ScreenSettings,
  inline = machine.attributes?.followsMap === true && !attributes,
): MapLayout {
  const columns = block ? block.width / machine.cellSide : stored.columns;
  const rows = block ? block.height / machine.cellSide : stored.rows;
  const { areaSide = 1, byteSide = 1 } = machine.attributes ?? {};
  const areasAcross = byteSide / areaSide;
  const areaBits = 8 / areasAcross ** 2;
  const areaInByte = (cells: number): number => Math.floor((cells % byteSide) / areaSide);
  const bytesAcross = Math.ceil(columns / byteSide);
  const entryBytes = machine.attributes ? 1 : machine.entry.length / 8;
  const blockAttributes = bytesAcross * Math.ceil(rows / byteSide);
  const blockBytes = columns * rows * entryBytes + (inline ? blockAttributes : 0);
  const blocksAcross = stored.columns / columns;
  const blocks = (blocksAcross * stored.rows) / rows;
  const eachCell = (visit: Visit): void => {
    for (let i = 0; i < blocks; i++) {
      const [left, top] = [(i % blocksAcross) * columns, Math.floor(i / blocksAcross) * rows];
      const attributeStart = inline ? i * blockBytes + columns * rows : i * blockAttributes;
      for (let y = 0; y < rows; y++) {
        for (let x = 0; x < columns; x++) {
          const isShown = top + y < screen.rows && left + x < screen.columns;
          visit(
            isShown ? (top + y) * screen.columns + left + x : -1,
            i * blockBytes + (y * columns + x) * entryBytes,
            attributeStart + Math.floor(y / byteSide) * bytesAcross + Math.floor(x / byteSide),
            (areaInByte(y) * areasAcross + areaInByte(x)) * areaBits,
            x % areaSide === 0 && y % areaSide === 0,
          );
        }
      }
    }
  };
  const attributeBytes = attributes ? blocks * blockAttributes : 0;
  return { mapBytes: blocks * blockBytes, attributeBytes, entryBytes, inline, eachCell };
}

export function mapEntries(
  { columns, rows, tiles, palettes, flips, priorities }: TileMap,
  blankTile: number,
  { machine, baseTile, basePalette }: ScreenSettings,
): MapEntries {
  const [tile, palette, h, v, priority] = [..."TPHVo"].map((bit) => fieldOf(machine.entry, bit));
  const entries = new Uint16Array(tiles.length);
  for (let cell = 0; cell < entries.length; cell++) {
    entries[cell] =
      tile.write(baseTile + tileNumber(tiles[cell], machine)) |
      palette.write(basePalette + palettes[cell]) |
      h.write(flips[cell] & FLIP_H ? 1 : 0) |
      v.write(flips[cell] & FLIP_V ? 1 : 0) |
      priority.write(priorities[cell]);
  }
  const blankEntry =
    tile.write(baseTile + tileNumber(blankTile, machine)) | palette.write(basePalette);
  return { columns, rows, entries, blankEntry };
}

export function packMap(from: MapEntries, settings: ScreenSettings): MapFiles {
  const { entries, blankEntry } = from;
  const { mapBytes, attributeBytes, entryBytes, inline, eachCell } = mapLayout(from, settings);
  const map = new Uint8Array(mapBytes);
  const attributes = attributeBytes > 0 ? new Uint8Array(attributeBytes) : undefined;
  const highBits = inline ? map : attributes;
  const low = settings.machine.bigEndian ? 1 : 0;
  eachCell((cell, at, attributeAt, shift, leads) => {
    const word = cell < 0 ? blankEntry : entries[cell];
    map[at + low] = word;
    if (entryBytes === 2) map[at + 1 - low] = word >> 8;
    else if (highBits && leads) highBits[attributeAt] |= (word >> 8) << shift;
  });
  return attributes ? { map, attributes } : { map };
}

/** A map that should have its attributes after it may come without them. */
function layoutOfFile(map: Uint8Array, screen: MapSize, settings: ScreenSettings): MapLayout {
  const bare = mapLayout(screen, settings, false);
  return map.length === bare.mapBytes ? bare : mapLayout(screen, settings);
}

/** Checks the files' lengths against a screen of `size`. Attributes that are absent count as 0. */
export function unpackMap(
  { map, attributes }: MapFiles,
  size: Size,
  settings: ScreenSettings,
): TileMap {
  const { machine, baseTile, basePalette, wraps, warn } = settings;
  const result = createTileMap(mapSizeOf(size, machine));
  const usual = mapLayout(result, settings);
  const layout = layoutOfFile(map, result, settings);
  if (usual.inline && !layout.inline) {
    const wayOut = `name them with ${option("attributes")}`;
    warn(`no attribute bytes follow the map, so they count as 0; ${wayOut}`);
  }
  const check = (what: string, found: number, needed: number): void => {
    if (found === needed) return;
    const fact = `the ${what} file has ${plural(found, "byte")}, but ${formatSize(size)} pixels of ${machine.name} take ${needed}`;
    // Attributes that follow a map of another size would be looked for in the wrong place.
    if (found < needed || usual.inline) fail("read", `${fact}; check the size and the machine`);
    warn(`${fact}; the rest is not shown`);
  };
  check("map", map.length, layout.mapBytes);
  check("attribute", attributes?.length ?? 0, layout.attributeBytes);

  const highBits = layout.inline ? map : attributes;
  const [tile, palette, h, v] = [..."TPHV"].map((bit) => fieldOf(machine.entry, bit));
  const low = machine.bigEndian ? 1 : 0;
  layout.eachCell((cell, at, attributeAt, shift) => {
    if (cell < 0) return;
    const high = layout.entryBytes === 2 ? map[at + 1 - low] : (highBits?.[attributeAt] ?? 0);
    const word = map[at + low] | ((high >> shift) << 8);
    const number = tile.read(word) - baseTile;
    result.tiles[cell] = wraps ? number & 255 : number;
    result.palettes[cell] = palette.read(word) - basePalette;
    result.flips[cell] = h.read(word) * FLIP_H + v.read(word) * FLIP_V;
  });
  return result;
}

/** Whether the files of this map have a place for each cell's palette. */
export function hasPaletteBits(
  map: Uint8Array,
  screen: MapSize,
  settings: ScreenSettings,
): boolean {
  const { entryBytes, inline } = layoutOfFile(map, screen, settings);
  return entryBytes === 2 || inline || settings.attributes;
}

/** Copies of a map's files with the tiles, palettes and flips of `cells`. All other bits stay. */
export function rewriteMap(files: MapFiles, cells: TileMap, settings: ScreenSettings): MapFiles {
  const { machine, baseTile, basePalette, wraps } = settings;
  const map = Uint8Array.from(files.map);
  const attributes = files.attributes && Uint8Array.from(files.attributes);
  const { entryBytes, inline, eachCell } = layoutOfFile(map, cells, settings);
  const highBits = inline ? map : attributes;
  const [tile, palette, h, v] = [..."TPHV"].map((bit) => fieldOf(machine.entry, bit));
  const mask = Number.parseInt(
    machine.entry.replace(/./g, (bit) => ("TPHV".includes(bit) ? "1" : "0")),
    2,
  );
  const low = machine.bigEndian ? 1 : 0;
  eachCell((cell, at, attributeAt, shift) => {
    if (cell < 0) return;
    const number = baseTile + cells.tiles[cell];
    const word =
      tile.write(wraps ? number & 255 : number) |
      palette.write(basePalette + cells.palettes[cell]) |
      h.write(cells.flips[cell] & FLIP_H ? 1 : 0) |
      v.write(cells.flips[cell] & FLIP_V ? 1 : 0);
    const merged = (old: number): number =>
      (old & ~((mask >> 8) << shift)) | ((word >> 8) << shift);
    map[at + low] = word;
    if (entryBytes === 2) map[at + 1 - low] = merged(map[at + 1 - low]);
    else if (highBits) highBits[attributeAt] = merged(highBits[attributeAt]);
  });
  return { map, attributes };
}

/**
 * The tiles that the entries in a map file name, counted from the base. The file may have any
 * length, and the entries of `screen` are left out if it `isOwn`. Where a second map would say which
 * bank a tile is in, it counts in both.
 */
export function tilesNamedBy(
  map: Uint8Array,
  screen: MapSize,
  settings: ScreenSettings,
  isOwn: boolean,
): number[] {
  const { machine, baseTile, wraps } = settings;
  const { mapBytes, entryBytes, inline, eachCell } = layoutOfFile(map, screen, settings);
  const skipped = new Set<number>();
  eachCell((cell, at, attributeAt) => {
    if (isOwn && cell >= 0) skipped.add(at);
    if (inline && map.length === mapBytes) skipped.add(attributeAt);
  });
  const field = fieldOf(machine.entry, "T");
  const low = machine.bigEndian ? 1 : 0;
  const tiles: number[] = [];
  for (let at = 0; at + entryBytes <= map.length; at += entryBytes) {
    if (skipped.has(at)) continue;
    for (const high of entryBytes === 2 ? [map[at + 1 - low]] : [0, 0xff]) {
      const number = field.read(map[at + low] | (high << 8)) - baseTile;
      tiles.push(wraps ? number & 255 : number);
    }
  }
  return tiles;
}

/** The entry for the first tile, with the first palette. */
export function firstEntry(settings: ScreenSettings): number {
  return mapEntries(createTileMap({ columns: 0, rows: 0 }), 0, settings).blankEntry;
}
