// Reads a screen's files, checks them against one another, and draws what the machine would show.

import { checkBytes, type Sink } from "../io/bytes.js";
import { atPlace, fail } from "../io/error.js";
import { readOptions } from "../io/options.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { formatColour, greyRamp } from "../palette/colour.js";
import { sharedColourCheck } from "../palette/index-checks.js";
import { painter } from "../palette/painter.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import type { Image } from "../picture/image.js";
import { drawImage } from "../picture/in-memory.js";
import { CLEAR, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { PixelWriter } from "../picture/writer.js";
import { unpackPalettes } from "./colours.js";
import { flipMask, type Hardware, TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import { type MapFiles, mapLayout, type TileMap, unpackMap } from "./map.js";
import {
  DECODE_SCREEN_OPTIONS,
  type DecodeScreenOptions,
  type ScreenFiles,
  type ScreenPart,
} from "./options.js";
import { mapSizeOf, positionOf, type ScreenSettings, screenSettings } from "./settings.js";
import { shiftedIndex, tileAfter, tilesOfCell, unpackTiles } from "./tile-file.js";
import { rowsOfMap, withStoredSize } from "./video-memory.js";

interface UnpackedMap extends Size {
  readonly settings: ScreenSettings;
  readonly map: TileMap;
}

export interface UnpackedScreen extends UnpackedMap {
  /** A byte for each pixel of each tile. */
  readonly tiles: Uint8Array;
  /** The palettes end to end, and the colour that the machine shows for each of those entries. */
  readonly entries: readonly Rgba[];
  readonly shown: readonly Rgba[];
}

/** The picture that a machine would show, with its sub-palettes end to end as its palette. */
export function decodeScreen(files: ScreenFiles, given: DecodeScreenOptions): Image {
  const options = readOptions(DECODE_SCREEN_OPTIONS, given);
  const { tiles, map, palettes = map, attributes = map } = files;
  for (const [part, bytes] of Object.entries({ tiles, map, palettes, attributes })) {
    checkBytes(option(part), bytes);
  }
  const screen = unpackScreen(files, options);
  const palette = options.clear ? screen.shown : screen.entries;
  // An entry 0 that the backdrop hides keeps its colour in the palette, and its pixels get index 0.
  const indexFor = palette.map((colour, i) =>
    formatColour(colour) === formatColour(screen.shown[i]) ? i : 0,
  );
  const indices = new Uint8Array(screen.width * screen.height);
  let done = 0;
  const keep = (band: Uint8Array): void => {
    for (let i = 0; i < band.length; i++) indices[done++] = indexFor[band[i]];
  };
  return { ...drawImage((sink) => draw(screen, sink, keep)), palette, indices };
}

/** Writes the picture that a machine would show, as farbfeld. */
export function drawScreen(files: ScreenFiles, options: DecodeScreenOptions, sink: Sink): void {
  const screen = unpackScreen(files, options);
  const { machine, warn } = screen.settings;
  const check = sharedColourCheck(screen.shown, warn, "use --png to keep them", machine.colours);
  draw(screen, sink, check);
}

export function unpackScreen(files: ScreenFiles, options: DecodeScreenOptions): UnpackedScreen {
  const general = screenSettings(options, files.attributes !== undefined);
  const { machine, methods } = general;
  const unpacked = (part: ScreenPart, noun: string): Uint8Array | undefined => {
    const [file, method] = [files[part], methods[part]];
    return file && method ? atPlace(`the ${noun} file`, () => method.unpack(file).data) : file;
  };
  const tileBytes = unpacked("tiles", "tile") ?? files.tiles;
  const mapBytes = unpacked("map", "map") ?? files.map;
  const attributes = unpacked("attributes", "attribute");
  const palettes = unpacked("palettes", "palette");
  const layer = readMap({ map: mapBytes, attributes }, options, general);
  if (tileBytes.length === 0) fail("read", "the tile file has 0 bytes; check the file");
  const tiles = unpackTiles(tileBytes, "the tile file", machine);
  const entries = palettes
    ? unpackPalettes(palettes, machine).slice(0, machine.palettes * machine.colours)
    : greyPalettes(machine);
  const shown = entries.map((colour, i) => {
    if (i % machine.colours !== 0) return colour;
    if (options.clear) return CLEAR;
    return machine.opaque ? colour : entries[0];
  });
  const screen = { ...layer, tiles, entries, shown };
  checkMap(screen);
  return screen;
}

/** Reads a map that is not compressed. */
export function readMap(
  files: MapFiles,
  options: DecodeScreenOptions,
  general: ScreenSettings,
): UnpackedMap {
  const { width } = options;
  const { length } = files.map;
  const height = options.height === "auto" ? heightOfMap(width, length, general) : options.height;
  const size = mapSizeOf({ width, height }, general.machine, general.block);
  const settings = withStoredSize(general, size, length);
  return { width, height, settings, map: unpackMap(files, { width, height }, settings) };
}

/** The least height that uses the whole map. It may need more bytes than the map has. */
function heightOfMap(width: number, mapBytes: number, settings: ScreenSettings): number {
  const { machine, vram, block } = settings;
  if (vram) {
    const { columns } = mapSizeOf({ width, height: machine.cellSide }, machine);
    return rowsOfMap(columns, mapBytes, settings) * machine.cellSide;
  }
  const step = block?.height ?? machine.cellSide;
  for (let height = step; ; height += step) {
    const size = mapSizeOf({ width, height }, machine, block);
    if (mapLayout(size, withStoredSize(settings, size)).mapBytes >= mapBytes) return height;
  }
}

export function greyPalettes({ colours, palettes, lightFirst }: Hardware): Rgba[] {
  const greys = lightFirst ? greyRamp(colours).reverse() : greyRamp(colours);
  return Array.from({ length: palettes }, () => greys).flat();
}

/** Refuses a map that points outside the files, before any of the picture is written. */
function checkMap(screen: UnpackedScreen): void {
  const { map, tiles, entries } = screen;
  const { machine, baseTile, basePalette, wraps } = screen.settings;
  const refuse = (cell: number, problem: string): never =>
    fail("read", `map entry ${cell}, at ${positionOf(cell, map, machine).join()}, ${problem}`);
  const within = (cell: number, noun: string, value: number, base: number, count: number): void => {
    if (value >= 0 && value < count) return;
    const [file, mend] = noun === "tile" ? ["tile", "baseTile"] : ["palette", "basePalette"];
    refuse(
      cell,
      `is for ${noun} ${wraps ? (base + value) & 255 : base + value}, but the ${file} file has ${plural(count, noun)}, from ${base} to ${base + count - 1}; check the files and ${option(mend)}`,
    );
  };
  const paletteCount = Math.ceil(entries.length / machine.colours);
  const highest = Uint8Array.from({ length: tiles.length / TILE_PIXELS }, (_, tile) =>
    Math.max(...tiles.subarray(tile * TILE_PIXELS, (tile + 1) * TILE_PIXELS)),
  );
  const checkTile = (cell: number, tile: number): void => {
    within(cell, "tile", tile, baseTile, highest.length);
    within(cell, "sub-palette", map.palettes[cell], basePalette, paletteCount);
    const known = entries.length - map.palettes[cell] * machine.colours;
    if (highest[tile] < known) return;
    const { baseColour } = machine;
    const entry = `shows entry ${baseColour ? shiftedIndex(highest[tile], baseColour) : highest[tile]}`;
    refuse(
      cell,
      baseColour
        ? `${entry}, but the palette file has colours for ${baseColour + 1} to ${baseColour + known - 1}; check the file and ${option("baseColour")}`
        : `${entry} of sub-palette ${basePalette + map.palettes[cell]}, but the palette file ends after entry ${known - 1}; check the file and the machine`,
    );
  };
  const offsets = tilesOfCell(machine);
  for (let cell = 0; cell < map.tiles.length; cell++) {
    for (const offset of offsets)
      checkTile(cell, tileAfter(map.tiles[cell], offset, screen.settings));
  }
}

/** The indices, row by row, of a cell whose entry has this tile and flip. */
export function tileAs(
  { tiles, settings }: UnpackedScreen,
  tile: number,
  flip: number,
): Uint8Array {
  const side = settings.machine.cellSide;
  const starts = tilesOfCell(settings.machine).map(
    (offset) => tileAfter(tile, offset, settings) * TILE_PIXELS,
  );
  const mask = flipMask(flip, side);
  return new Uint8Array(side * side).map((_, i) => {
    const [x, y] = [(i ^ mask) % side, Math.floor((i ^ mask) / side)];
    return tiles[starts[(y >> 3) * 2 + (x >> 3)] + (y & 7) * TILE_SIDE + (x & 7)];
  });
}

/** Writes farbfeld. `visit` is shown each row of tiles, as indices into all the palettes. */
function draw(screen: UnpackedScreen, sink: Sink, visit: (indices: Uint8Array) => void): void {
  const { width, height, map, tiles, shown } = screen;
  const { machine } = screen.settings;
  const band = new Uint8Array(width * TILE_SIDE);
  const pixels = new Uint8Array(band.length * PIXEL_BYTES);
  const paint = painter(band, pixels, width * height, shown);
  const offsets = tilesOfCell(machine);
  const across = machine.cellSide / TILE_SIDE;
  // `place` counts the tiles of a cell in reading order. A flip swaps them, as it does their pixels.
  const drawTile = (cell: number, place: number, left: number): void => {
    const offset = offsets[place ^ flipMask(map.flips[cell], across)];
    const tile = tileAfter(map.tiles[cell], offset, screen.settings) * TILE_PIXELS;
    const palette = map.palettes[cell] * machine.colours;
    const flip = flipMask(map.flips[cell]);
    for (let i = 0; i < TILE_PIXELS; i++) {
      band[(i >> 3) * width + left + (i & 7)] = palette + tiles[tile + (i ^ flip)];
    }
  };
  const output = new PixelWriter(sink, screen);
  for (let y = 0; y < map.rows * across; y++) {
    for (let x = 0; x < map.columns * across; x++) {
      const cell = Math.floor(y / across) * map.columns + Math.floor(x / across);
      drawTile(cell, (y % across) * across + (x % across), x * TILE_SIDE);
    }
    visit(band);
    paint(pixels, 0);
    output.writeBytes(pixels);
  }
}
