// Where a screen's map and tiles lie in the machine, once the screen's size is known.

import { fail } from "../io/error.js";
import { roundUp } from "../io/numbers.js";
import { alternatives } from "../io/text.js";
import { option } from "../io/wording.js";
import { formatSize, type Size } from "../picture/size.js";
import type { Hardware } from "./hardware.js";
import { mapLayout } from "./map.js";
import { type MapSize, type ScreenSettings, tileNumbering } from "./settings.js";
import { tilesWithin } from "./tile-file.js";

/** No machine can place its map in finer steps than this many bytes. */
const LEAST_STEP = 2048;

function parseMapSize(text: string): MapSize {
  const [columns, rows] = text.split("x").map(Number);
  return { columns, rows };
}

function inPixels({ columns, rows }: MapSize, { cellSide }: Hardware): Size {
  return { width: columns * cellSide, height: rows * cellSide };
}

/** The machine's maps that are at least as large as `screen`, the smallest first. */
function mapsFor({ maps }: Hardware, screen: MapSize = { columns: 0, rows: 0 }): MapSize[] {
  const all = maps.split(" ").map(parseMapSize);
  return all.filter(({ columns, rows }) => columns >= screen.columns && rows >= screen.rows);
}

/** The bytes that a map takes. Wherever it shares memory with the tiles, an entry has two. */
function roomFor({ columns, rows }: MapSize): number {
  return roundUp(columns * rows * 2, LEAST_STEP);
}

/** How many tiles from `baseTile` on leave room for the map. */
function tilesBeside(map: MapSize, machine: Hardware, baseTile: number): number {
  const { memory, tileBytes } = machine;
  if (!memory || roomFor(map) <= baseTile * tileBytes) return Infinity;
  const lastPlace =
    memory.step && Math.floor((memory.bytes - roomFor(map)) / memory.step) * memory.step;
  return tilesWithin(Math.max(0, lastPlace / tileBytes - baseTile), machine);
}

/** The settings for storing the screen in one of the machine's own maps. */
function storedIn<Settings extends ScreenSettings>(map: MapSize, settings: Settings): Settings {
  const { machine, givenBaseTile, lacksSecondMap } = settings;
  const { memory, mapBlock, tileBytes } = machine;
  const baseTile = givenBaseTile ?? (memory?.step === 0 ? roomFor(map) / tileBytes : 0);
  const numbering = tileNumbering(machine, lacksSecondMap, baseTile);
  const room = tilesBeside(map, machine, baseTile);
  return {
    ...settings,
    ...numbering,
    ...(room < numbering.tileLimit && { tileLimit: room, isLimitedByMap: true }),
    stored: map,
    block: mapBlock === undefined ? undefined : inPixels(parseMapSize(mapBlock), machine),
  };
}

function storedColumns({ columns }: MapSize, { machine, mapWidth }: ScreenSettings): number {
  if (mapWidth === undefined) return columns;
  const { cellSide } = machine;
  if (mapWidth % cellSide === 0 && mapWidth >= columns * cellSide) return mapWidth / cellSide;
  fail(
    "usage",
    `${option("mapWidth")} is ${mapWidth}; give pixels: a multiple of ${cellSide}, and at least the screen's ${columns * cellSide}`,
  );
}

/**
 * Adds the size of the stored map to the settings. When a map is being read, its length in
 * `mapBytes` picks among the machine's sizes.
 */
export function withStoredSize<Settings extends ScreenSettings>(
  settings: Settings,
  screen: MapSize,
  mapBytes?: number,
): Settings {
  const { machine, block, vram } = settings;
  const least = { ...screen, columns: storedColumns(screen, settings) };
  if (!vram) {
    const { cellSide } = machine;
    const whole = (cells: number, side = cellSide): number => roundUp(cells, side / cellSide);
    const columns = whole(least.columns, block?.width);
    return { ...settings, stored: { columns, rows: whole(screen.rows, block?.height) } };
  }
  const choices = mapsFor(machine, least).map((map) => storedIn(map, settings));
  if (choices.length === 0) {
    const sizes = mapsFor(machine).map((map) => formatSize(inPixels(map, machine)));
    fail(
      "usage",
      `no map of ${machine.name} holds ${formatSize(inPixels(least, machine))} pixels, as they are ${alternatives(sizes)}; make the screen smaller, or leave out ${option("vram")}`,
    );
  }
  const chosen = choices.find((one) => mapLayout(screen, one).mapBytes === mapBytes) ?? choices[0];
  if (chosen.tileLimit > 0 || mapBytes !== undefined) return chosen;
  fail("usage", whyNoRoom(chosen.stored ?? screen, chosen));
}

/** The settings for screens that share tiles, which must leave room for the largest of their maps. */
export function withLargestMap<Settings extends ScreenSettings>(
  settings: Settings,
  screens: readonly MapSize[],
): Settings {
  const cellsOf = ({ stored }: Settings): number => (stored ? stored.columns * stored.rows : 0);
  return screens
    .map((screen) => withStoredSize(settings, screen))
    .reduce((largest, one) => (cellsOf(one) > cellsOf(largest) ? one : largest));
}

function whyNoRoom(map: MapSize, { machine, baseTile }: ScreenSettings): string {
  const free = roomFor(map) / machine.tileBytes;
  if (machine.memory?.step === 0) {
    return `${machine.name} keeps its map where tiles 0 to ${free - 1} would be, and the tiles start at ${baseTile}; use ${option("baseTile", free)}`;
  }
  return `${machine.name} has room beside its map for ${tilesBeside(map, machine, baseTile)} tiles${baseTile ? ` from ${option("baseTile", baseTile)}` : ""}; use fewer`;
}

/** The smallest map that holds the screen. A level that fits none would scroll through the smallest. */
function likelyMap(screen: MapSize, machine: Hardware): MapSize {
  return mapsFor(machine, screen)[0] ?? mapsFor(machine)[0];
}

export function roomBesideMap(screen: MapSize, { machine, baseTile }: ScreenSettings): number {
  return tilesBeside(likelyMap(screen, machine), machine, baseTile);
}

/** The rows of the narrowest of the machine's maps that has this length and holds these columns. */
export function rowsOfMap(columns: number, mapBytes: number, settings: ScreenSettings): number {
  const firstRow = { columns: storedColumns({ columns, rows: 1 }, settings), rows: 1 };
  const maps = mapsFor(settings.machine, firstRow);
  const isIt = (map: MapSize): boolean =>
    mapLayout(firstRow, storedIn(map, settings)).mapBytes === mapBytes;
  return (maps.toSorted((a, b) => a.columns - b.columns).find(isIt) ?? maps[0] ?? firstRow).rows;
}

/** Warns if a game could not copy the files into video memory as they are. */
export function warnOfMisfit(screen: MapSize, tiles: number, settings: ScreenSettings): void {
  const { machine, block, attributes, vram, warn } = settings;
  if (vram) return;
  if (tiles > roomBesideMap(screen, settings)) {
    const ending = machine.memory?.step ? ` than these ${tiles}` : `, or ${option("vram")}`;
    warn(whyNoRoom(likelyMap(screen, machine), settings) + ending);
  }
  if (!machine.attributes?.followsMap || attributes || machine.mapBlock === undefined) return;
  const size = formatSize(block ?? inPixels(screen, machine));
  const whole = formatSize(inPixels(parseMapSize(machine.mapBlock), machine));
  if (size === whole) return;
  warn(
    `the attribute bytes follow a map of ${size} pixels, and ${machine.name} looks for them after one of ${whole}; use ${option("vram")}, or ${option("attributes", "FILE")}`,
  );
}
