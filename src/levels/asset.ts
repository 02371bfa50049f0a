// The steps after `buildLevels`: packing each table for the machine, and making assets of them.

import { concatBytes, viewOf } from "../io/bytes.js";
import { type Asset, compressParts, type Part, targetOf } from "../output/index.js";
import type { Size } from "../picture/size.js";
import { type BuiltScreen, packMap, type ScreenUsage } from "../screens/index.js";
import {
  atLevel,
  type BuiltLevel,
  type BuiltLevels,
  blockOf,
  buildLevels,
  entriesOf,
  type LevelInput,
  mapOf,
} from "./build.js";
import { namedConstants } from "./constants.js";
import { numberBytes, shareBlocks, storedOrder } from "./grid.js";
import type { MetatileList } from "./metatiles.js";
import { levelObjectOf, objectTables } from "./objects.js";
import type { LevelPart } from "./options.js";
import { propertyValues } from "./properties.js";
import type { LevelSettings } from "./settings.js";

/** A level as an asset, with the figures that `--stats` prints. */
export interface LevelAsset extends Asset {
  readonly usage: ScreenUsage;
  /** With `lossy`, how like the picture the level is, in decibels. */
  readonly psnr?: number;
  /** @internal What `drawLevel` needs. */
  readonly view?: {
    readonly level: BuiltLevel;
    readonly metatile: Size;
    readonly settings: LevelSettings;
  };
}

/** Some of an asset's parts, with the constants that describe them. */
type Tables = Pick<Asset, "parts" | "constants">;

function joined(...all: readonly Tables[]): Asset {
  return {
    encoder: "ff2level",
    constants: Object.assign({}, ...all.map(({ constants }) => constants)),
    parts: all.flatMap(({ parts }) => parts),
    namesLonePart: true,
  };
}

/** The tables with all their parts compressed by the method for `part`, if it has one. */
function compressed(tables: Tables, part: LevelPart, { methods }: LevelSettings): Tables {
  const names = tables.parts.map(({ name }) => name);
  return compressParts(joined(tables), methods[part], names);
}

/** As `compressed`, for a structure that says which parts are. One that would not shrink is left alone. */
function smallest(tables: Tables, part: LevelPart, settings: LevelSettings): Tables {
  const { constants, parts } = compressed(tables, part, settings);
  const smaller = (stream: Part, i: number): Part =>
    stream.bytes.length < tables.parts[i].bytes.length ? stream : tables.parts[i];
  return { constants, parts: parts.map(smaller) };
}

/** Video memory is filled by words, or by DMA, and some processors read words only at even addresses. */
function partOf(name: string, bytes: Uint8Array, { screens }: LevelSettings): Part {
  return { name, bytes, bigEndian: screens.settings.machine.bigEndian, aligned: true };
}

/** Numbers as bytes, or as the machine's words. */
function numbersPart(
  name: string,
  values: ArrayLike<number>,
  width: 1 | 2,
  settings: LevelSettings,
): Part {
  if (width === 1) return partOf(name, new Uint8Array(values), settings);
  const part = partOf(name, new Uint8Array(values.length * 2), settings);
  const view = viewOf(part.bytes);
  for (let i = 0; i < values.length; i++) view.setUint16(i * 2, values[i], !part.bigEndian);
  return { ...part, hasWords: true };
}

function tileTables({ tiles, palettes }: BuiltScreen, settings: LevelSettings): Tables[] {
  const { words, tileBytes, paletteSize } = settings.screens.settings.machine;
  const colours = words.read(palettes).length;
  const ofPalettes = { palette_count: Math.ceil(colours / paletteSize), colour_count: colours };
  const tables = (name: LevelPart, bytes: Uint8Array, constants: Tables["constants"]): Tables =>
    compressed({ constants, parts: [partOf(name, bytes, settings)] }, name, settings);
  return [
    tables("tiles", tiles, { tile_count: tiles.length / tileBytes }),
    tables("palettes", palettes, ofPalettes),
  ];
}

/** A metatile is stored as a map of its size would be, with any attribute bytes after it. */
function metatileTables(
  { all, cells }: MetatileList,
  metatile: Size,
  settings: LevelSettings,
): Tables {
  const { screens, traits } = settings;
  const entries = new Uint16Array(all.length * all[0].length);
  for (const [i, one] of all.entries()) entries.set(one, i * one.length);
  const column = { columns: cells.width, rows: cells.height * all.length, entries, blankEntry: 0 };
  const { map, attributes = new Uint8Array() } = packMap(column, {
    ...screens.settings,
    block: metatile,
  });
  const share = (bytes: Uint8Array, i: number): Uint8Array =>
    bytes.subarray((bytes.length / all.length) * i, (bytes.length / all.length) * (i + 1));
  const bytes = concatBytes(all.flatMap((_, i) => [share(map, i), share(attributes, i)]));
  const constants = {
    metatile_count: all.length,
    metatile_width: metatile.width,
    metatile_height: metatile.height,
  };
  // A plain map has no use for the metatiles themselves.
  if (traits.isMap) return { constants, parts: [] };
  const tables = {
    constants: { ...constants, metatile_bytes: bytes.length / all.length },
    parts: [partOf("metatiles", bytes, settings)],
  };
  return (traits.block ? smallest : compressed)(tables, "metatiles", settings);
}

/** A part for each property, and where each tileset's tiles start if there are several. */
function propertyTables({ tiled, levels }: BuiltLevels, settings: LevelSettings): Tables[] {
  if (!tiled) return [];
  const { length } = levels[0].metatiles.all;
  const tables = Array.from(settings.properties, ([name, part]): Tables => {
    const given = propertyValues(name, tiled, settings.warn);
    const values = Array.from({ length }, (_, i) => given[i] ?? 0);
    const fits = (least: number): boolean =>
      values.every((value) => value >= least && value < least + 256);
    const width = fits(0) || fits(-128) ? 1 : 2;
    return {
      constants: { [`${part}_entry_bytes`]: width },
      parts: [numbersPart(part, values, width, settings)],
    };
  });
  const starts = tiled.tilesets.map(({ name, firstGid }) => [name, firstGid - 1] as const);
  if (starts.length === 1) return tables;
  return [...tables, { constants: namedConstants("first_of", starts, settings.warn), parts: [] }];
}

function gridTables(
  { grid, metatiles }: BuiltLevel,
  metatile: Size,
  settings: LevelSettings,
): Tables {
  const { options, traits, warn } = settings;
  const block = blockOf(settings, metatile);
  const width = numberBytes(metatiles.all.length);
  const whole = { width: grid.columns, height: grid.rows };
  const numbers = storedOrder(grid, block ?? whole, options.columns ?? false);
  const highest = numbers.reduce((most, number) => Math.max(most, number), 0);
  if (traits.metatiles && highest >= traits.metatiles) {
    warn(
      `the grid has metatile ${highest}, but the usual code for ${options.for} reaches only 0 to ${traits.metatiles - 1}; use fewer, or lower ones`,
    );
  }
  const constants = {
    grid_width: grid.columns,
    grid_height: grid.rows,
    grid_entry_bytes: width,
    ...(block && { block_width: block.width, block_height: block.height }),
  };
  return compressed(
    { constants, parts: [numbersPart("grid", numbers, width, settings)] },
    "grid",
    settings,
  );
}

/** In the place of a grid: each different block once, the number of each, and where each row of those starts. */
function blockTables(
  { grid, metatiles }: BuiltLevel,
  block: Size,
  settings: LevelSettings,
): Tables[] {
  const { columns, rows, count, blocks, numbers, rowStarts } = shareBlocks(grid, block);
  const constants = {
    blocks_across: columns,
    blocks_down: rows,
    block_count: count,
    stored_rows: numbers.length / columns,
  };
  const parts = [
    numbersPart("blocks", blocks, numberBytes(metatiles.all.length), settings),
    numbersPart("block_numbers", numbers, numberBytes(count), settings),
  ];
  return [
    smallest({ constants, parts }, "grid", settings),
    { constants: {}, parts: [numbersPart("block_rows", rowStarts, 2, settings)] },
  ];
}

/** In the place of a grid: the level as one map of tiles. */
function mapTables(level: BuiltLevel, settings: LevelSettings): Tables[] {
  const { map, attributes } = packMap(entriesOf(level, settings), settings.screens.settings);
  return [
    compressed({ constants: {}, parts: [partOf("map", map, settings)] }, "grid", settings),
    { constants: {}, parts: attributes ? [partOf("attributes", attributes, settings)] : [] },
  ];
}

function layoutTables(level: BuiltLevel, metatile: Size, settings: LevelSettings): Tables[] {
  const { traits, properties } = settings;
  if (traits.block) return blockTables(level, traits.block, settings);
  // A property is looked up by a metatile's number, which only the grid has.
  const hasGrid = !traits.isMap || properties.size > 0;
  return [
    ...(traits.isMap ? mapTables(level, settings) : []),
    ...(hasGrid ? [gridTables(level, metatile, settings)] : []),
  ];
}

/** An asset for each input. If they are a set, what they have in common is the asset `shared` of each. */
export function encodeLevels(
  inputs: readonly LevelInput[],
  isSet: boolean,
  settings: LevelSettings,
): LevelAsset[] {
  const { options, screens, traits, warn } = settings;
  const built = buildLevels(inputs, settings);
  const { levels, metatile, tiled } = built;
  const target = targetOf(options, "ff2level", screens.settings.machine.name);

  const objects = inputs.map((input) => mapOf(input)?.objects.map(levelObjectOf));
  const allObjects = objects.flatMap((list) => list ?? []);
  const table = allObjects.length > 0 ? objectTables(allObjects, warn) : undefined;
  const objectTablesOf = (i: number): Tables[] => {
    const list = objects[i] ?? [];
    const parts = table && [numbersPart("objects", table.wordsOf(list), 2, settings)];
    return parts ? [{ constants: { object_count: list.length }, parts }] : [];
  };

  const sharesMetatiles = tiled !== undefined || !traits.block;
  const common = [
    ...tileTables(levels[0].screen, settings),
    ...(sharesMetatiles ? [metatileTables(levels[0].metatiles, metatile, settings)] : []),
    ...propertyTables(built, settings),
    { constants: table?.constants ?? {}, parts: [] },
  ];
  const shared = isSet ? { shared: { ...joined(...common), ...target } } : undefined;
  return levels.map((level, i) =>
    atLevel(inputs[i], warn, (own): LevelAsset => {
      const { width, height, screen, metatiles } = level;
      const asset = joined(
        { constants: { width, height }, parts: [] },
        ...(isSet ? [] : common),
        ...(sharesMetatiles ? [] : [metatileTables(metatiles, metatile, settings)]),
        ...layoutTables(level, metatile, { ...settings, warn: own }),
        ...objectTablesOf(i),
      );
      const { usage, psnr } = screen;
      return {
        ...asset,
        ...shared,
        ...target,
        ...(objects[i] && { records: { objects: objects[i] } }),
        usage,
        ...(psnr !== undefined && { psnr }),
        view: { level, metatile, settings },
      };
    }),
  );
}
