import { checkOptions } from "../io/arguments.js";
import { FarbkitError } from "../io/error.js";
import { option, worded } from "../io/wording.js";
import { formatColour, toRgba } from "../palette/colour.js";
import { paletteEntries } from "../palette/picture-colours.js";
import type { Image } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import { cellsOf } from "./cells.js";
import { ALL_FLIPS } from "./flips.js";
import { createTileMap, MapLayout, type TileMap } from "./map-file.js";
import { type EncodeScreenOptions, type ScreenFiles, type Settings, settle } from "./options.js";
import { keepIndices } from "./own-scheme.js";
import type { Scheme } from "./scheme.js";
import { packColours } from "./scheme.js";
import { type Placement, TileBank } from "./tile-bank.js";

/** How many tiles or sub-palettes a screen uses, and how many the map allows from the base on. */
interface Usage {
  readonly used: number;
  readonly limit: number;
}

export interface EncodedScreen extends ScreenFiles {
  readonly palettes: Uint8Array;
  readonly usage: { readonly tiles: Usage; readonly palettes: Usage };
}

function placeTiles(
  { mosaic, areaOf, chosen, entries }: Scheme,
  { baseTile, basePalette }: Settings,
  bank: TileBank,
): TileMap {
  const map = createTileMap(mosaic);
  const placed = new Array<Placement | undefined>(mosaic.squares.length * entries.length);
  for (let cell = 0; cell < areaOf.length; cell++) {
    const square = mosaic.cells[cell];
    const palette = chosen[areaOf[cell]];
    const key = square * entries.length + palette;
    placed[key] ??= bank.place(mosaic.squares[square], entries[palette]);
    map.tiles[cell] = baseTile + placed[key].tile;
    map.flips[cell] = placed[key].flip;
    map.palettes[cell] = basePalette + palette;
  }
  return map;
}

function tooManyTiles(count: number, settings: Settings, unflipped: boolean): FarbkitError {
  const { machine, reach, baseTile } = settings;
  const holder =
    reach.tiles < machine.tiles - baseTile ? `a ${machine.name} map alone` : machine.name;
  const ways = [
    ...(holder === machine.name ? [] : [`add ${option("attributes", "FILE")}`]),
    ...(unflipped ? [`leave out ${worded("`flips: false`", "--no-flips")}`] : []),
    "repeat more of them, or split the screen",
  ];
  return new FarbkitError(
    "read",
    `the screen has ${count} different tiles, but ${holder} holds ${reach.tiles}${baseTile ? ` from ${option("baseTile", baseTile)}` : ""}; ${ways.join(", ")}`,
  );
}

function warnOfMerging({ inks }: Scheme, { machine, warn }: Settings): void {
  const names = inks.merged?.map((colour) => `#${formatColour(colour)}`);
  if (names) warn(`${machine.name} cannot tell ${names.join(" from ")}, so they become one colour`);
}

/** A game that is given no palette for a grey machine shows each index as the shade of that number. */
function warnOfLostShades({ mosaic, written }: Scheme, { machine, warn }: Settings): void {
  const isMoved = (index: number): boolean =>
    written[index % machine.colours] !== index % machine.colours;
  if (!machine.grey || !mosaic.squares.some((square) => square.some(isMoved))) return;
  warn(
    `the picture's indices are kept, and are not in the order of ${machine.name}'s shades; write that order with --palettes FILE, or put png2ff first to go by brightness`,
  );
}

/** Checks the options at once, and returns what turns a picture into a machine's files. */
export function screenEncoding(
  options: EncodeScreenOptions,
): (picture: PixelReader) => EncodedScreen {
  const settings = settle(options, options.attributes ?? false);
  const { machine, reach, block } = settings;
  const palette = options.usePalette && paletteEntries(options.usePalette, "usePalette");
  const backdrop = options.backdrop === undefined ? undefined : toRgba(options.backdrop);
  const flips = reach.flips && options.flips !== false ? ALL_FLIPS : [0];
  const request = { palette, backdrop, flips };

  return (picture) => {
    const cells = cellsOf(picture, block);
    const kept = picture.indexed && keepIndices(picture.indexed, cells, settings, request);
    const scheme = kept ?? packColours(cells, settings, request);
    const bank = new TileBank(flips);
    const map = placeTiles(scheme, settings, bank);
    if (bank.count > reach.tiles) {
      throw tooManyTiles(bank.count, settings, reach.flips && flips.length === 1);
    }
    warnOfMerging(scheme, settings);
    if (kept && options.dropsPalettes) warnOfLostShades(kept, settings);
    return {
      tiles: bank.bytes(machine),
      ...new MapLayout(scheme.mosaic, settings).write(map),
      palettes: scheme.inks.write(scheme.written),
      usage: {
        tiles: { used: bank.count, limit: reach.tiles },
        palettes: { used: new Set(scheme.chosen).size, limit: reach.palettes },
      },
    };
  };
}

/** A picture as a machine's tiles, map and sub-palettes, as ff2map makes them. */
export function encodeScreen(image: Image, options: EncodeScreenOptions): EncodedScreen {
  checkOptions(options, "machine");
  return screenEncoding(options)(indexedReaderOf(image));
}
