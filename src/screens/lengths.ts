// How long a screen's parts are where nothing marks their ends, as in a ROM.

import { fail } from "../io/error.js";
import { readMap } from "./decode.js";
import { TILE_PIXELS } from "./hardware.js";
import { mapLayout } from "./map.js";
import type { DecodeScreenOptions, ScreenFiles } from "./options.js";
import { mapSizeOf, type ScreenSettings } from "./settings.js";
import { tileAfter, tilesOfCell, unpackTiles } from "./tile-file.js";
import { withStoredSize } from "./video-memory.js";

/** The bytes of the smallest map that holds the screen, and of its attributes. */
export function mapLengths(
  { width, height }: DecodeScreenOptions,
  settings: ScreenSettings,
): Record<"map" | "attributes", number> {
  const { machine, block, vram } = settings;
  if (height === "auto" && !vram)
    fail(
      "usage",
      "nothing tells where the map ends; give the height, or its place as OFFSET:LENGTH",
    );
  const size = mapSizeOf(
    { width, height: height === "auto" ? machine.cellSide : height },
    machine,
    block,
  );
  const { mapBytes, attributeBytes } = mapLayout(size, withStoredSize(settings, size));
  return { map: mapBytes, attributes: attributeBytes };
}

/** The bytes of as many whole tiles as a map can name, of those that are `available`. */
export function tileLength(available: number, { machine }: ScreenSettings): number {
  return Math.min(machine.tiles, Math.floor(available / machine.tileBytes)) * machine.tileBytes;
}

/**
 * The bytes of the palettes, up to the last that the screen uses. A game seldom stores all of a
 * palette of 256 colours, so that ends with the last entry in use. `files` are not compressed.
 */
export function paletteLength(
  files: ScreenFiles,
  options: DecodeScreenOptions,
  general: ScreenSettings,
): number {
  // Whoever reads the screen afterwards gives the warnings.
  const { map, settings } = readMap(files, options, { ...general, warn: () => {} });
  const { machine } = settings;
  const bytesOf = (entries: number): number =>
    machine.words.write(Array(entries).fill({ r: 0, g: 0, b: 0, a: 0 })).length;
  const highest = (values: Iterable<number>): number => Math.max(0, ...new Set(values));
  if (machine.colours <= 16 && machine.baseColour === 0)
    return bytesOf((highest(map.palettes) + 1) * machine.paletteSize);
  const pixels = unpackTiles(files.tiles, "the tile file", machine);
  const shown = [...new Set(map.tiles)].flatMap((tile) =>
    tilesOfCell(machine).map((offset) => tileAfter(tile, offset, settings) * TILE_PIXELS),
  );
  return bytesOf(highest(shown.map((at) => highest(pixels.subarray(at, at + TILE_PIXELS)))) + 1);
}
