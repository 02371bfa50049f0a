import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { greyRamp } from "../palette/colour.js";
import type { Rgba } from "../picture/rgba.js";
import { formatSize, type Size } from "../picture/size.js";
import { decompressed } from "./compressed.js";
import { type Hardware, TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import { MapLayout, type TileMap } from "./map-file.js";
import {
  type DecodeScreenOptions,
  type Grid,
  gridOf,
  positionOf,
  type ScreenFiles,
  type Settings,
  settle,
} from "./options.js";
import { readPaletteWords } from "./palette-file.js";
import { unpackTiles } from "./tile-bank.js";
import { rowsOfMap, settleSize } from "./video-memory.js";

/** The least height that uses the whole map. It may need more bytes than the map has. */
function heightOfMap(width: number, length: number, settings: Settings): number {
  if (settings.vram) {
    return rowsOfMap(gridOf({ width, height: TILE_SIDE }).columns, length, settings) * TILE_SIDE;
  }
  const step = settings.block?.height ?? TILE_SIDE;
  for (let height = step; ; height += step) {
    const grid = gridOf({ width, height }, settings.block);
    if (new MapLayout(grid, settings).mapBytes >= length) return height;
  }
}

function readMap(files: ScreenFiles, size: Size, grid: Grid, settings: Settings): TileMap {
  const { machine, warn } = settings;
  let layout = new MapLayout(grid, settings);
  const bare = new MapLayout(grid, settings, false);
  const inline = bare.mapBytes < layout.mapBytes;
  if (inline && files.map.length === bare.mapBytes) {
    warn(
      `no attribute bytes follow the map, so they count as 0; name them with ${option("attributes")}`,
    );
    layout = bare;
  }
  const check = (what: string, found: number, needed: number): void => {
    if (found === needed) return;
    const fact = `the ${what} file has ${plural(found, "byte")}, but ${formatSize(size)} pixels of ${machine.name} take ${needed}`;
    // Attributes that follow a map of another size would be looked for in the wrong place.
    if (found < needed || inline) {
      fail("read", `${fact}; check the size and the machine`);
    }
    warn(`${fact}; the rest is not shown`);
  };
  check("map", files.map.length, layout.mapBytes);
  check("attribute", files.attributes?.length ?? 0, layout.attributeBytes);
  return layout.read(files);
}

/** The entries of the sub-palettes, end to end. With no file, each has the machine's greys. */
function readEntries(bytes: Uint8Array | undefined, machine: Hardware): Rgba[] {
  const { colours, palettes, lightFirst } = machine;
  if (bytes) return readPaletteWords(bytes, machine).slice(0, palettes * colours);
  const greys = lightFirst ? greyRamp(colours).reverse() : greyRamp(colours);
  return Array.from({ length: palettes }, () => greys).flat();
}

/** Refuses a map that points outside the files, before any of the picture is written. */
function checkEntries(
  map: TileMap,
  indices: Uint8Array,
  colourCount: number,
  grid: Grid,
  { machine, baseTile, basePalette, reach }: Settings,
): void {
  const refuse = (cell: number, problem: string): never => {
    fail("read", `map entry ${cell}, at ${positionOf(cell, grid)}, ${problem}`);
  };
  const within = (cell: number, noun: string, value: number, base: number, count: number): void => {
    if (value >= 0 && value < count) return;
    const [file, mend] = noun === "tile" ? ["tile", "baseTile"] : ["palette", "basePalette"];
    refuse(
      cell,
      `is for ${noun} ${reach.wraps ? (base + value) & 255 : base + value}, but the ${file} file has ${plural(count, noun)}, from ${base} to ${base + count - 1}; check the files and ${option(mend)}`,
    );
  };
  const paletteCount = Math.ceil(colourCount / machine.colours);
  for (let cell = 0; cell < map.tiles.length; cell++) {
    within(cell, "tile", map.tiles[cell], baseTile, indices.length / TILE_PIXELS);
    within(cell, "sub-palette", map.palettes[cell], basePalette, paletteCount);
    const known = colourCount - map.palettes[cell] * machine.colours;
    if (known >= machine.colours) continue;
    const start = map.tiles[cell] * TILE_PIXELS;
    const highest = Math.max(...indices.subarray(start, start + TILE_PIXELS));
    if (highest < known) continue;
    refuse(
      cell,
      `shows entry ${highest} of sub-palette ${basePalette + map.palettes[cell]}, but the palette file ends after entry ${known - 1}; check the file and the machine`,
    );
  }
}

/** A screen whose files have been read, and checked against one another. */
export interface Screen extends Size {
  readonly settings: Settings;
  readonly map: TileMap;
  /** A byte for each pixel of each tile. */
  readonly tiles: Uint8Array;
  readonly entries: readonly Rgba[];
}

export function readScreen(stored: ScreenFiles, options: DecodeScreenOptions): Screen {
  const general = settle(options, stored.attributes !== undefined);
  const files = {
    ...stored,
    tiles: decompressed("the tile file", stored.tiles, general.method),
    map: decompressed("the map file", stored.map, general.method),
  };
  const { width } = options;
  const height =
    options.height === "auto" ? heightOfMap(width, files.map.length, general) : options.height;
  const grid = gridOf({ width, height }, general.block);
  const settings = settleSize(general, grid, files.map.length);
  const map = readMap(files, { width, height }, grid, settings);
  if (files.tiles.length === 0) fail("read", "the tile file has 0 bytes; check the file");
  const tiles = unpackTiles(files.tiles, "the tile file", settings.machine);
  const entries = readEntries(files.palettes, settings.machine);
  checkEntries(map, tiles, entries.length, grid, settings);
  return { width, height, settings, map, tiles, entries };
}
