// Where a screen's map and tiles lie in the machine, once the screen's size is known.

import { fail } from "../io/error.js";
import { roundUp } from "../io/numbers.js";
import { alternatives } from "../io/text.js";
import { option } from "../io/wording.js";
import { formatSize, type Size } from "../picture/size.js";
import { type Hardware, TILE_SIDE } from "./hardware.js";
import { MapLayout } from "./map-file.js";
import { type Grid, reachOf, type Settings } from "./options.js";

/** No machine moves its map in finer steps. */
const LEAST_STEP = 2048;

function gridFrom(text: string): Grid {
  const [columns, rows] = text.split("x").map(Number);
  return { columns, rows };
}

function pixelsOf({ columns, rows }: Grid): Size {
  return { width: columns * TILE_SIDE, height: rows * TILE_SIDE };
}

/** The machine's maps that are at least as large as `grid`, the smallest first. */
function mapsFor({ maps }: Hardware, grid: Grid): Grid[] {
  return maps
    .split(" ")
    .map(gridFrom)
    .filter(({ columns, rows }) => columns >= grid.columns && rows >= grid.rows);
}

/** The bytes of video memory that a map takes from the tiles. Its entries are words on all such machines. */
function roomFor({ columns, rows }: Grid): number {
  return roundUp(columns * rows * 2, LEAST_STEP);
}

/** How many tiles from `baseTile` on leave a place for the map. */
function tilesBeside(map: Grid, { memory, tileBytes }: Hardware, baseTile: number): number {
  if (!memory || roomFor(map) <= baseTile * tileBytes) return Infinity;
  const lastPlace =
    memory.step && Math.floor((memory.bytes - roomFor(map)) / memory.step) * memory.step;
  return Math.max(0, lastPlace / tileBytes - baseTile);
}

function firstFreeTile(map: Grid, { tileBytes }: Hardware): number {
  return roomFor(map) / tileBytes;
}

function laidOutIn(map: Grid, settings: Settings): Settings {
  const { machine, attributes, basePalette } = settings;
  const baseTile =
    settings.givenBaseTile ?? (machine.memory?.step === 0 ? firstFreeTile(map, machine) : 0);
  const reach = reachOf(machine, attributes, baseTile, basePalette);
  const room = tilesBeside(map, machine, baseTile);
  return {
    ...settings,
    baseTile,
    stored: map,
    block: machine.mapBlock === undefined ? undefined : pixelsOf(gridFrom(machine.mapBlock)),
    reach: room < reach.tiles ? { ...reach, tiles: room, besideMap: true } : reach,
  };
}

/**
 * The settings for a screen of this size. `mapBytes`, the length of a map that is being read, picks
 * among the sizes that the machine has.
 */
export function settleSize(settings: Settings, grid: Grid, mapBytes?: number): Settings {
  const { machine, block, vram } = settings;
  if (!vram) {
    const whole = (cells: number, side = TILE_SIDE): number => roundUp(cells, side / TILE_SIDE);
    const [columns, rows] = [whole(grid.columns, block?.width), whole(grid.rows, block?.height)];
    return { ...settings, stored: { columns, rows } };
  }
  const choices = mapsFor(machine, grid).map((map) => laidOutIn(map, settings));
  if (choices.length === 0) {
    const sizes = mapsFor(machine, { columns: 0, rows: 0 }).map((map) => formatSize(pixelsOf(map)));
    fail(
      "usage",
      `no map of ${machine.name} holds ${formatSize(pixelsOf(grid))} pixels, as they are ${alternatives(sizes)}; make the screen smaller, or leave out ${option("vram")}`,
    );
  }
  const chosen =
    choices.find((one) => new MapLayout(grid, one).mapBytes === mapBytes) ?? choices[0];
  if (chosen.reach.tiles > 0 || mapBytes !== undefined) return chosen;
  fail("usage", noRoom(chosen.stored ?? grid, chosen));
}

/** Why the tiles leave no place for the map, and what to do. */
function noRoom(map: Grid, { machine, baseTile }: Settings): string {
  const free = firstFreeTile(map, machine);
  if (machine.memory?.step === 0) {
    return `${machine.name} keeps its map where tiles 0 to ${free - 1} would be, and the tiles start at ${baseTile}; use ${option("baseTile", free)}`;
  }
  return `${machine.name} has room beside its map for ${tilesBeside(map, machine, baseTile)} tiles${baseTile ? ` from ${option("baseTile", baseTile)}` : ""}; use fewer`;
}

/** The map that a screen would be shown in. A level that is larger than any passes through the smallest. */
function likelyMap(grid: Grid, machine: Hardware): Grid {
  return mapsFor(machine, grid)[0] ?? gridFrom(machine.maps.split(" ")[0]);
}

export function roomBesideMap(grid: Grid, { machine, baseTile }: Settings): number {
  return tilesBeside(likelyMap(grid, machine), machine, baseTile);
}

/** The rows of the narrowest of the machine's maps that has this length and holds these columns. */
export function rowsOfMap(columns: number, mapBytes: number, settings: Settings): number {
  const firstRow = { columns, rows: 1 };
  const maps = mapsFor(settings.machine, firstRow);
  const isIt = (map: Grid): boolean =>
    new MapLayout(firstRow, laidOutIn(map, settings)).mapBytes === mapBytes;
  return (maps.toSorted((a, b) => a.columns - b.columns).find(isIt) ?? maps[0] ?? firstRow).rows;
}

/** Warns of files that are what was asked for, but that a game cannot copy into the machine as they are. */
export function warnOfMisfit(grid: Grid, tiles: number, settings: Settings): void {
  const { machine, baseTile, block, attributes, vram, warn } = settings;
  if (vram) return;
  const map = likelyMap(grid, machine);
  if (tiles > tilesBeside(map, machine, baseTile)) {
    warn(
      `${noRoom(map, settings)}${machine.memory?.step ? ` than these ${tiles}` : `, or ${option("vram")}`}`,
    );
  }
  if (machine.attributes !== "quadrants" || attributes || machine.mapBlock === undefined) return;
  const [size, whole] = [block ?? pixelsOf(grid), pixelsOf(gridFrom(machine.mapBlock))].map(
    formatSize,
  );
  if (size === whole) return;
  warn(
    `the attribute bytes follow a map of ${size} pixels, and ${machine.name} looks for them after one of ${whole}; use ${option("vram")}, or ${option("attributes", "FILE")}`,
  );
}
