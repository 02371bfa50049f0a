// Cuts pictures into source tiles, and groups those into attribute areas.

import { viewOf } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { ColourTable } from "../palette/colour-table.js";
import {
  type MachineColour,
  type Narrower,
  narrowerFor,
  SHADES,
  ShadeNarrower,
  TRANSPARENT,
} from "../palette/machine-colours.js";
import { PIXEL_BYTES } from "../picture/farbfeld.js";
import type { Stored } from "../picture/reader.js";
import { CLEAR, getPixel, isTransparent, type Rgba } from "../picture/rgba.js";
import { TileSet } from "../picture/tile-set.js";
import { atPicture, placeOfCell, type ScreenCells, screensHave } from "./cells.js";
import { looksSame, usualBackdrop } from "./colours.js";
import type { Hardware } from "./hardware.js";
import type { MapSize, ScreenEncodeSettings } from "./settings.js";

export interface AttributeArea {
  /** Its source tiles and their colours, each once and in order of first appearance. */
  readonly tiles: readonly number[];
  readonly colours: readonly MachineColour[];
  /** The top left cell of its first appearance. */
  readonly cell: number;
}

/** One screen or several, as their different source tiles and areas, in order of first appearance. */
export interface TiledPicture {
  readonly screens: readonly ScreenCells[];
  /** Each has a cell's colours, row by row. A flipped or recoloured copy still counts as different. */
  readonly tiles: readonly Uint16Array[];
  readonly areas: readonly AttributeArea[];
  /** The source tile and the area of each cell. */
  readonly tileAt: Int32Array;
  readonly areaAt: Int32Array;
  readonly narrower: Narrower;
  /** The colour that entry 0 of every palette must have, if there is one. */
  readonly entryZero?: MachineColour;
  /** An indexed picture's entry 0, if that serves as the backdrop. */
  readonly ownBackdrop?: Rgba;
}

type SourceTiles = Pick<TiledPicture, "screens" | "tiles" | "tileAt">;

/** Twice the most that any machine can show: its tiles times its flips times its palettes. */
const MAX_SOURCE_TILES = 1 << 17;
/** A photograph has more colours than are worth caching. */
const MAX_CACHED_COLOURS = 1 << 15;
const MAX_LISTED_COLOURS = 24;

/** Draws a screen's cell into `tile`. It is called for the cells in order, though not for all. */
type TileFiller = (tile: Uint16Array, cell: number) => void;

/** Where a cell's top left pixel is among all of its picture's. */
function cornerOf(cell: number, columns: number, side: number): number {
  return (Math.floor(cell / columns) * columns * side + (cell % columns)) * side;
}

/** For each cell, the first that has the same bytes. Comparing those is quicker than narrowing them. */
function firstEqualCells({ bytes, pixelBytes }: Stored, size: MapSize, side: number): Int32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  const words = new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
  const rowWords = (side * pixelBytes) / 4;
  const tile = new Int32Array(rowWords * side);
  const tiles = new TileSet(tile.length);
  const firstOfTile: number[] = [];
  const firsts = new Int32Array(size.columns * size.rows);
  for (let cell = 0; cell < firsts.length; cell++) {
    const corner = (cornerOf(cell, size.columns, side) * pixelBytes) >> 2;
    copyTile(words, corner, rowWords * size.columns, tile, side);
    const number = tiles.add(tile);
    if (number === firstOfTile.length) firstOfTile.push(cell);
    firsts[cell] = firstOfTile[number];
  }
  return firsts;
}

/** Copies column by column. The order does not matter, as long as it is the same for all tiles. */
function copyTile(
  words: Int32Array,
  corner: number,
  stride: number,
  tile: Int32Array,
  side: number,
): void {
  for (let to = 0, top = corner; to < tile.length; top++) {
    for (let y = 0; y < side; y++) tile[to++] = words[top + y * stride];
  }
}

/**
 * Has each cell drawn in turn, and keeps the tiles that are new. If a whole file is in memory, it
 * skips each cell that repeats an earlier one there.
 */
function cut(
  screens: readonly ScreenCells[],
  side: number,
  fillerFor: (screen: ScreenCells) => TileFiller,
): SourceTiles {
  const tile = new Uint16Array(side * side);
  const words = new Int32Array(tile.buffer);
  const found = new TileSet(words.length);
  const tileAt = new Int32Array(screens.reduce((sum, one) => sum + one.columns * one.rows, 0));
  const cutOne = (screen: ScreenCells): void => {
    const { picture, firstCell, columns, rows } = screen;
    const own = tileAt.subarray(firstCell, firstCell + columns * rows);
    const firstEqual = picture.stored && firstEqualCells(picture.stored, screen, side);
    const fill = fillerFor(screen);
    for (let cell = 0; cell < own.length && found.size <= MAX_SOURCE_TILES; cell++) {
      const first = firstEqual?.[cell] ?? cell;
      if (first === cell) fill(tile, cell);
      own[cell] = first === cell ? found.add(words) : own[first];
    }
  };
  for (const screen of screens) {
    atPicture(screen, () => cutOne(screen));
    if (found.size <= MAX_SOURCE_TILES) continue;
    const fact = `${screensHave(screens)} more than ${MAX_SOURCE_TILES} different tiles`;
    fail("memory", `${fact}, which fit no machine; work on it in parts`);
  }
  const { buffer } = found.words;
  const tileOf = (_: unknown, i: number): Uint16Array =>
    new Uint16Array(buffer, i * tile.byteLength, tile.length);
  return { screens, tiles: Array.from({ length: found.size }, tileOf), tileAt };
}

/** Of a picture that streams, this holds one row of tiles at a time. */
function colourFiller(
  { picture, columns }: ScreenCells,
  side: number,
  narrower: Narrower,
  cache: ColourTable,
): TileFiller {
  const { stored } = picture;
  // A stream gives a whole row of tiles, and a file in memory just the tile that is wanted.
  const width = stored ? side : picture.width;
  const bytes = new Uint8Array(width * side * PIXEL_BYTES);
  const rows = Array.from({ length: side }, (_, y) =>
    bytes.subarray(y * width * PIXEL_BYTES, (y + 1) * width * PIXEL_BYTES),
  );
  const pixels = new Int32Array(bytes.buffer);
  const narrow = (at: number): MachineColour => {
    const colour = narrower.narrowPixel(getPixel(viewOf(bytes), at * 4));
    if (cache.size < MAX_CACHED_COLOURS) cache.set(pixels[at], pixels[at + 1], colour);
    return colour;
  };
  return (tile, cell) => {
    const left = stored ? 0 : (cell % columns) * side;
    if (stored) {
      const corner = cornerOf(cell, columns, side);
      for (let y = 0; y < side; y++) stored.paint(rows[y], corner + y * picture.width);
    } else if (left === 0) {
      picture.readBytes(bytes);
    }
    for (let y = 0, i = 0; y < side; y++) {
      for (let x = 0, at = (y * width + left) * 2; x < side; x++, at += 2) {
        const colour = cache.get(pixels[at], pixels[at + 1]);
        tile[i++] = colour >= 0 ? colour : narrow(at);
      }
    }
  };
}

function indexFiller(
  { picture: { indexed, width }, columns }: ScreenCells,
  side: number,
): TileFiller {
  const indices = indexed?.indices ?? [];
  return (tile, cell) => {
    const corner = cornerOf(cell, columns, side);
    for (let y = 0, i = 0; y < side; y++) {
      for (let x = 0; x < side; x++) tile[i++] = indices[corner + y * width + x];
    }
  };
}

function findAreas(source: SourceTiles, side: number): Pick<TiledPicture, "areas" | "areaAt"> {
  const { screens, tileAt } = source;
  const areas: AttributeArea[] = [];
  const lastSeenIn = new Int32Array(TRANSPARENT + 1).fill(-1);
  const add = (tiles: number[], cell: number): number => {
    const colours: MachineColour[] = [];
    for (const tile of tiles) {
      const pixels = source.tiles[tile];
      for (let at = 0; at < pixels.length; at++) {
        if (lastSeenIn[pixels[at]] !== areas.length) colours.push(pixels[at]);
        lastSeenIn[pixels[at]] = areas.length;
      }
    }
    return areas.push({ tiles, colours, cell }) - 1;
  };
  if (side === 1) {
    tileAt.forEach((tile, cell) => {
      if (tile === areas.length) add([tile], cell);
    });
    return { areas, areaAt: tileAt };
  }

  const areaAt = new Int32Array(tileAt.length);
  const known = new Map<string, number>();
  for (const { columns, rows, firstCell } of screens) {
    for (let top = 0; top < rows; top += side) {
      for (let left = 0; left < columns; left += side) {
        const cells: number[] = [];
        for (let y = top; y < Math.min(top + side, rows); y++) {
          for (let x = left; x < Math.min(left + side, columns); x++)
            cells.push(firstCell + y * columns + x);
        }
        const tiles = [...new Set(cells.map((cell) => tileAt[cell]))];
        const key = tiles.toSorted().join();
        const area = known.get(key) ?? add(tiles, cells[0]);
        known.set(key, area);
        for (const cell of cells) areaAt[cell] = area;
      }
    }
  }
  return { areas, areaAt };
}

function recolour(
  tiles: readonly Uint16Array[],
  changes: ReadonlyMap<MachineColour, MachineColour>,
): void {
  for (const tile of tiles) tile.set(tile.map((colour) => changes.get(colour) ?? colour));
}

/**
 * Turns the colours that `first` has read into shades. Screens that together have more colours than
 * there are shades may each be drawn in tints of its own, so each then gets the shades it would alone.
 */
function inShades(
  source: SourceTiles,
  first: Narrower,
  { machine, givenColours }: ScreenEncodeSettings,
): { source: SourceTiles; narrower: Narrower } {
  const { screens, tiles, tileAt } = source;
  const narrowers: Narrower[] = [];
  const shadesFor = (seen: Narrower): Map<MachineColour, MachineColour> => {
    const narrower = new ShadeNarrower(machine.words, seen, givenColours);
    narrowers.push(narrower);
    return new Map(
      [...seen.sources].map(([colour, pixel]) => [colour, narrower.narrowPixel(pixel)]),
    );
  };
  if (screens.length === 1 || first.sources.size <= SHADES.length) {
    recolour(tiles, shadesFor(first));
    return { source, narrower: narrowers[0] };
  }
  const apart = cut(screens, machine.cellSide, ({ firstCell, columns, rows }) => {
    const own = tileAt.subarray(firstCell, firstCell + columns * rows);
    const seen = narrowerFor(machine);
    for (const colour of new Set([...new Set(own)].flatMap((tile) => [...new Set(tiles[tile])]))) {
      seen.narrowPixel(first.sources.get(colour) ?? CLEAR);
    }
    const shades = shadesFor(seen);
    return (tile, cell) => {
      tile.set(tiles[own[cell]]);
      recolour([tile], shades);
    };
  });
  return { source: apart, narrower: narrowers.find(({ merged }) => merged) ?? narrowers[0] };
}

/** Entry 0 of the pictures' own palettes, if they all have the same. */
function commonEntryZero(screens: readonly ScreenCells[]): Rgba | undefined {
  const [first, ...others] = screens.map(({ picture }) => picture.indexed?.palette[0]);
  return first && others.every((other) => other && looksSame(first, other)) ? first : undefined;
}

/** Reads pictures in the machine's colours. A backdrop takes the place of transparent pixels. */
export function readTiles(
  screens: readonly ScreenCells[],
  settings: ScreenEncodeSettings,
): TiledPicture {
  const { machine, givenColours } = settings;
  const ownBackdrop =
    machine.opaque || givenColours || settings.backdrop ? undefined : commonEntryZero(screens);
  const backdrop = settings.backdrop ?? ownBackdrop ?? usualBackdrop(machine);
  // The backdrop is an entry too, whether or not the given palettes have it.
  const entries = givenColours && usableEntries(givenColours, settings).concat(backdrop ?? []);
  const first = narrowerFor(machine, entries);
  const cache = new ColourTable();
  const side = machine.cellSide;
  const read = cut(screens, side, (screen) => colourFiller(screen, side, first, cache));
  const { source, narrower } = machine.grey
    ? inShades(read, first, settings)
    : { source: read, narrower: first };

  const behind = backdrop && (isTransparent(backdrop) ? TRANSPARENT : narrower.narrow(backdrop));
  if (behind !== undefined) recolour(source.tiles, new Map([[TRANSPARENT, behind]]));

  const { areas, areaAt } = findAreas(source, machine.areaSide);
  const entryZero = usesColour(areas, TRANSPARENT) ? TRANSPARENT : behind;
  return { ...source, areas, areaAt, narrower, entryZero, ownBackdrop };
}

/** Reads indexed pictures that have this `palette`. Tiles and areas hold indices in the place of colours. */
export function readIndexedTiles(
  screens: readonly ScreenCells[],
  palette: readonly Rgba[],
  settings: ScreenEncodeSettings,
): TiledPicture {
  const { machine, givenColours, backdrop } = settings;
  const source = cut(screens, machine.cellSide, (screen) => indexFiller(screen, machine.cellSide));
  const { areas, areaAt } = findAreas(source, machine.areaSide);
  const entries = usableEntries(givenColours ?? palette, settings);
  const first = narrowerFor(machine, givenColours && entries.concat(backdrop ?? []));
  for (const index of coloursInUse(areas)) first.narrowPixel(palette[index]);
  const narrower = machine.grey ? new ShadeNarrower(machine.words, first, entries) : first;
  return { ...source, areas, areaAt, narrower };
}

/** The entries of as many palettes as the map can name. */
export function usableEntries(entries: readonly Rgba[], settings: ScreenEncodeSettings): Rgba[] {
  return entries.slice(0, settings.paletteLimit * settings.machine.colours);
}

/** In order of first appearance. */
export function coloursInUse(areas: readonly AttributeArea[]): MachineColour[] {
  return [...new Set(areas.flatMap((area) => area.colours))];
}

export function usesColour(areas: readonly AttributeArea[], colour: MachineColour): boolean {
  return areas.some((area) => area.colours.includes(colour));
}

/** "the tile at 8,16", or "the 16x16 area at 0,16". */
export function placeOf(
  { cell }: AttributeArea,
  { screens }: TiledPicture,
  machine: Hardware,
): string {
  const { areaSide, cellSide } = machine;
  const side = areaSide * cellSide;
  const what = areaSide === 1 ? "tile" : `${side}x${side} area`;
  return `the ${what} at ${placeOfCell(cell, screens, machine)}`;
}

/** Fails with "the tile at 8,16 has 2 colours (#000000 #ffffff), but `problem`". */
export function refuseArea(
  area: AttributeArea,
  picture: TiledPicture,
  machine: Hardware,
  problem: string,
): never {
  const { colours } = area;
  const names = colours.slice(0, MAX_LISTED_COLOURS).map((one) => picture.narrower.nameOf(one));
  if (colours.length > MAX_LISTED_COLOURS) names.push("...");
  const place = placeOf(area, picture, machine);
  const count = plural(colours.length, "colour");
  fail("read", `${place} has ${count} (${names.join(" ")}), but ${problem}`);
}
