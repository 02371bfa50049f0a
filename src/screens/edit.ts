// Makes a screen that exists already show an edited picture, and changes as little of it as that
// takes: first the palettes' colours, then each area's palette, then each cell's tile.

import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { formatColour } from "../palette/colour.js";
import type { Image } from "../picture/image.js";
import { packPalettes } from "./colours.js";
import { tileAs, type UnpackedScreen, unpackScreen } from "./decode.js";
import { CLEAR_KEY, colourAt, type EditedColours, editColours } from "./edit-colours.js";
import { flipMask, flipsOf, TILE_PIXELS, TILE_SIDE } from "./hardware.js";
import { hasPaletteBits, rewriteMap, type TileMap } from "./map.js";
import type { DecodeScreenOptions, ScreenFiles } from "./options.js";
import { positionOf, type ScreenSettings } from "./settings.js";
import { type SlotOptions, Slots } from "./slots.js";
import { packTileset } from "./tile-file.js";

interface EditOptions extends Omit<DecodeScreenOptions, "width" | "height">, SlotOptions {
  readonly flips?: boolean;
  readonly indices?: boolean;
  /** Whether the tiles and the palettes can be written back. */
  readonly writesTiles: boolean;
  readonly writesPalettes: boolean;
}

/** What an edit has changed. */
export interface ScreenChanges {
  /** How many cells have another map entry, or a new tile. */
  readonly changedCells: number;
  /** The map's numbers for the slots that got a new tile. */
  readonly takenTiles: readonly number[];
  /** The entries that got a new colour, counted through all the sub-palettes. */
  readonly changedColours: readonly number[];
}

interface EditedScreen extends ScreenChanges {
  /** Each is as long as it was. */
  readonly files: ScreenFiles;
  /** The slots that this map or another shows after the edit. */
  readonly shownSlots: readonly number[];
}

/** A screen, and the colours that it is to show. */
interface Edit extends EditedColours {
  readonly screen: UnpackedScreen;
  readonly picture: Image;
}

/** Where each pixel of a cell is in the picture. */
function pixelsOf(cell: number, { map, width, settings }: UnpackedScreen): number[] {
  const side = settings.machine.cellSide;
  const [x, y] = positionOf(cell, map, settings.machine);
  return Array.from(
    { length: side * side },
    (_, i) => (y + Math.floor(i / side)) * width + x + (i % side),
  );
}

/** The entry that each pixel of the screen shows, with 0 for the backdrop. */
function entriesShown(screen: UnpackedScreen): Uint8Array {
  const { map, width, height } = screen;
  const { colours, opaque } = screen.settings.machine;
  const entries = new Uint8Array(width * height);
  for (const [cell, tile] of map.tiles.entries()) {
    const indices = tileAs(screen, tile, map.flips[cell]);
    for (const [i, pixel] of pixelsOf(cell, screen).entries()) {
      if (opaque || indices[i] > 0) entries[pixel] = map.palettes[cell] * colours + indices[i];
    }
  }
  return entries;
}

/** What each index shows under a palette. */
function coloursOf(palette: number, { screen, shown }: Edit): number[] {
  const { colours } = screen.settings.machine;
  return shown.slice(palette * colours, (palette + 1) * colours);
}

/** The cells of each attribute area. */
function areasOf({ map: { columns, rows }, settings }: UnpackedScreen): number[][] {
  const { areaSide } = settings.machine;
  const areas: number[][] = [];
  for (let cell = 0; cell < columns * rows; cell++) {
    const [x, y] = [cell % columns, cell / columns].map((at) => Math.floor(at / areaSide));
    const area = y * Math.ceil(columns / areaSide) + x;
    areas[area] = [...(areas[area] ?? []), cell];
  }
  return areas;
}

/** An area keeps its palette if that has its colours. Otherwise its pixels' indices have a say. */
function paletteFor(cells: readonly number[], edit: Edit, canChange: boolean): number {
  const { screen, picture, pixels, indices, shown } = edit;
  const { machine, paletteLimit } = screen.settings;
  const area = cells.flatMap((cell) => pixelsOf(cell, screen));
  const lacks = (palette: number): number[] => {
    const has = new Set([CLEAR_KEY, ...coloursOf(palette, edit)]);
    return area.filter((pixel) => !has.has(pixels[pixel]));
  };
  const own = screen.map.palettes[cells[0]];
  if (lacks(own).length === 0) return own;
  const count = Math.min(paletteLimit, Math.ceil(shown.length / machine.colours));
  const all = canChange ? Array.from({ length: count }, (_, palette) => palette) : [own];
  const votes = (palette: number): number =>
    indices ? area.filter((at) => Math.floor(indices[at] / machine.colours) === palette).length : 0;
  const [best] = all.toSorted((a, b) => lacks(a).length - lacks(b).length || votes(b) - votes(a));
  const [stray] = lacks(best);
  if (stray === undefined) return best;

  const fact = `#${formatColour(colourAt(picture, stray))}, at ${stray % screen.width},${Math.floor(stray / screen.width)},`;
  const side = machine.areaSide * machine.cellSide;
  fail(
    "read",
    shown.includes(pixels[stray])
      ? `${fact} is in no sub-palette with the other colours of its ${side}x${side} pixels; keep to one sub-palette there`
      : `${fact} is in none of the screen's ${plural(count, "sub-palette")}; paint with their colours, or change one in the palette of an indexed picture`,
  );
}

/** The indices that a cell needs under a palette, unless its own tile still serves. */
function newIndices(cell: number, palette: number, edit: Edit): Uint8Array | undefined {
  const { screen, pixels, indices } = edit;
  const { map, settings } = screen;
  const colours = coloursOf(palette, edit);
  const places = pixelsOf(cell, screen);
  const shows = (index: number, pixel: number): boolean =>
    pixels[pixel] === CLEAR_KEY ? index === 0 : colours[index] === pixels[pixel];
  const old = tileAs(screen, map.tiles[cell], map.flips[cell]);
  if (places.every((pixel, i) => shows(old[i], pixel))) return undefined;
  // Of two entries with one colour, the artist's choice comes first, and then the old one.
  return Uint8Array.from(places, (pixel, i) => {
    const painted = indices ? [indices[pixel] % settings.machine.colours] : [];
    const kept = [...painted, old[i]].find((index) => shows(index, pixel));
    return kept ?? Math.max(0, colours.indexOf(pixels[pixel]));
  });
}

function flipped(indices: Uint8Array, flip: number): Uint8Array {
  const mask = flipMask(flip, Math.sqrt(indices.length));
  return indices.map((_, i) => indices[i ^ mask]);
}

/** Finds a tile that is equal to a cell's under one of the flips. */
class TileIndex {
  readonly #tiles = new Map<string, number>();
  readonly #flips: readonly number[];
  readonly #colours?: readonly number[];

  /** With `colours`, tiles are equal if they look the same in those. */
  constructor(flips: readonly number[], colours?: readonly number[]) {
    this.#flips = flips;
    this.#colours = colours;
  }

  /** Of equal tiles, the first that was added is found. */
  add(indices: Uint8Array, tile: number): void {
    const key = this.#keyOf(indices);
    if (!this.#tiles.has(key)) this.#tiles.set(key, tile);
  }

  find(indices: Uint8Array): { tile: number; flip: number } | undefined {
    for (const flip of this.#flips) {
      const tile = this.#tiles.get(this.#keyOf(flipped(indices, flip)));
      if (tile !== undefined) return { tile, flip };
    }
    return undefined;
  }

  #keyOf(indices: Uint8Array): string {
    return Array.from(indices, (index) => this.#colours?.[index] ?? `i${index}`).join();
  }
}

/** Points each of the `changed` cells at an equal tile of the set. It returns those that have none. */
function reuseTiles(
  changed: ReadonlyMap<number, Uint8Array>,
  map: TileMap,
  slots: Slots,
  flips: readonly number[],
  edit: Edit,
): [cell: number, indices: Uint8Array][] {
  const { screen } = edit;
  // A tile that the screen shows is sure to be in video memory, so those come first.
  const candidates = [...new Set([...screen.map.tiles, ...slots.known])].filter((tile) =>
    slots.of(tile).every((slot) => slots.known.has(slot)),
  );
  const indexOf = (colours?: readonly number[]): TileIndex => {
    const index = new TileIndex(flips, colours);
    for (const tile of candidates) index.add(tileAs(screen, tile, 0), tile);
    return index;
  };
  const exact = indexOf();
  // A picture without indices cannot say which of two equal entries a pixel has.
  const byLook: TileIndex[] = [];
  const lookalike = (indices: Uint8Array, palette: number): ReturnType<TileIndex["find"]> => {
    if (edit.indices) return undefined;
    byLook[palette] ??= indexOf(coloursOf(palette, edit));
    return byLook[palette].find(indices);
  };
  return [...changed].filter(([cell, indices]) => {
    const found = exact.find(indices) ?? lookalike(indices, map.palettes[cell]);
    if (found) [map.tiles[cell], map.flips[cell]] = [found.tile, found.flip];
    return !found;
  });
}

/** Gives the cells that need new tiles their slots, and returns all the tiles' pixels. */
function addTiles(
  lacking: readonly (readonly [cell: number, indices: Uint8Array])[],
  map: TileMap,
  slots: Slots,
  flips: readonly number[],
  screen: UnpackedScreen,
): Uint8Array {
  const index = new TileIndex(flips);
  const added: { indices: Uint8Array; replaces: number }[] = [];
  const nths = lacking.map(([cell, wanted]) => {
    const found = index.find(wanted);
    if (found) {
      map.flips[cell] = found.flip;
      return found.tile;
    }
    // It is stored as its cell flips it, so that the entry can stay as it is.
    if (!flips.includes(map.flips[cell])) map.flips[cell] = 0;
    const indices = flipped(wanted, map.flips[cell]);
    index.add(indices, added.length);
    return added.push({ indices, replaces: map.tiles[cell] }) - 1;
  });
  const chosen = slots.take(added.map(({ replaces }) => replaces));
  for (const [i, [cell]] of lacking.entries()) map.tiles[cell] = chosen[nths[i]];

  const tiles = screen.tiles.slice();
  const side = screen.settings.machine.cellSide;
  for (const [nth, { indices }] of added.entries()) {
    for (const [place, slot] of slots.of(chosen[nth]).entries()) {
      const corner = ((place >> 1) * side + (place & 1)) * TILE_SIDE;
      for (let i = 0; i < TILE_PIXELS; i++)
        tiles[slot * TILE_PIXELS + i] = indices[corner + (i >> 3) * side + (i & 7)];
    }
  }
  return tiles;
}

function rewritePalettes(
  old: Uint8Array,
  { entries, changed }: EditedColours,
  { machine, warn }: ScreenSettings,
): Uint8Array {
  if (changed.length === 0) return old;
  const { chart, wordBytes, read, write } = machine.words;
  // Other data can have a screen's few colours by chance, but seldom has a palette's unused bits clear.
  const tidy = write(read(old));
  const untidy = old.filter((byte, i) => byte !== tidy[i]).length;
  if (!chart && untidy * 4 > old.length / wordBytes)
    warn(
      `many words at ${option("palettesAt")} have bits that ${machine.name} does not use, so they may be other data; check the game's colours`,
    );
  const bytes = Uint8Array.from(old);
  bytes.set(packPalettes(entries, machine, old).subarray(0, old.length));
  return bytes;
}

/** `files` are not compressed. The screen has the picture's size. */
export function editScreen(files: ScreenFiles, picture: Image, options: EditOptions): EditedScreen {
  const screen = unpackScreen(files, { ...options, width: picture.width, height: picture.height });
  const { map: old, settings } = screen;
  const { machine } = settings;
  const slots = new Slots(screen, files, options);
  const access = options.writesPalettes ? "write" : files.palettes ? "read" : "greys";
  const colours = editColours(screen, entriesShown(screen), picture, access, options.indices);
  const edit = { ...colours, screen, picture };

  const map = structuredClone(old);
  const changed = new Map<number, Uint8Array>();
  const canChange = hasPaletteBits(files.map, old, settings);
  for (const cells of areasOf(screen)) {
    const palette = paletteFor(cells, edit, canChange);
    for (const cell of cells) {
      map.palettes[cell] = palette;
      const indices = newIndices(cell, palette, edit);
      if (indices) changed.set(cell, indices);
    }
  }

  const flips = options.flips === false || settings.lacksSecondMap ? [0] : flipsOf(machine);
  const lacking = reuseTiles(changed, map, slots, flips, edit);
  if (lacking.length > 0 && !options.writesTiles)
    fail(
      "write",
      `the cell at ${positionOf(lacking[0][0], map, machine).join()} needs a tile that ${option("useTiles")} lacks; paint with its tiles, or give their place in ${option("tilesAt")}`,
    );
  const isLacking = new Set(lacking.map(([cell]) => cell));
  for (const [cell, tile] of map.tiles.entries()) if (!isLacking.has(cell)) slots.keep(tile);
  const tiles = addTiles(lacking, map, slots, flips, screen);

  const palettes = files.palettes && rewritePalettes(files.palettes, colours, settings);
  const isChanged = (palette: number, cell: number): boolean =>
    changed.has(cell) || palette !== old.palettes[cell];
  return {
    files: {
      tiles: packTileset(tiles, { ...machine, cellSide: TILE_SIDE }),
      ...rewriteMap(files, map, settings),
      palettes,
    },
    changedCells: map.palettes.filter(isChanged).length,
    shownSlots: slots.shown,
    takenTiles: slots.taken,
    changedColours: colours.changed,
  };
}
