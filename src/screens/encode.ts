import { checkOptions } from "../io/arguments.js";
import { FarbkitError } from "../io/error.js";
import { option, worded } from "../io/wording.js";
import { formatColour, toColours, toRgba } from "../palette/colour.js";
import type { Image } from "../picture/image.js";
import { readerOf } from "../picture/in-memory.js";
import type { PixelReader } from "../picture/reader.js";
import { rgba8 } from "../picture/rgba.js";
import { type Colouring, colourScreen } from "./colouring.js";
import { ALL_FLIPS } from "./flips.js";
import { CLEAR_INK } from "./inks.js";
import { createTileMap, MapLayout, type TileMap } from "./map-file.js";
import { type EncodeScreenOptions, type ScreenFiles, type Settings, settle } from "./options.js";
import { EMPTY } from "./plan.js";
import { entriesOf } from "./sharing/choose.js";
import { readSubject, type Subject } from "./subject.js";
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
  { mosaic, areaOf }: Subject,
  { matched, chosen }: Colouring,
  { baseTile, basePalette }: Settings,
  bank: TileBank,
): TileMap {
  const map = createTileMap(mosaic);
  const entries = matched.map(entriesOf);
  const placed = new Array<Placement | undefined>(mosaic.squares.length * matched.length);
  for (let cell = 0; cell < areaOf.length; cell++) {
    const square = mosaic.cells[cell];
    const palette = chosen[areaOf[cell]];
    const key = square * matched.length + palette;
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

function paletteBytes(
  { inks }: Subject,
  { written }: Colouring,
  { machine }: Settings,
): Uint8Array {
  const black = inks.entry(rgba8(0, 0, 0));
  // Behind transparent pixels a Game Boy shows white, and other machines black.
  const clear = machine.lightFirst ? inks.entry(rgba8(255, 255, 255)) : black;
  return inks.write(
    written.flat().map((ink) => (ink === CLEAR_INK ? clear : ink === EMPTY ? black : ink)),
  );
}

function warnOfMerging({ inks }: Subject, { machine, warn }: Settings): void {
  const names = inks.merged?.map((colour) => `#${formatColour(colour)}`);
  if (names) warn(`${machine.name} cannot tell ${names.join(" from ")}, so they become one colour`);
}

/** Turns a picture into a machine's files. `open` is called once the options have been checked. */
export function buildScreen(open: () => PixelReader, options: EncodeScreenOptions): EncodedScreen {
  const settings = settle(options, options.attributes ?? false);
  const { machine, reach } = settings;
  const palette = options.usePalette && toColours("usePalette", options.usePalette);
  const backdrop = options.backdrop === undefined ? undefined : toRgba(options.backdrop);
  const flips = reach.flips && options.flips !== false ? ALL_FLIPS : [0];

  const subject = readSubject(open(), settings, backdrop, palette);
  const colouring = colourScreen(subject, settings, palette, flips);
  const bank = new TileBank(flips);
  const map = placeTiles(subject, colouring, settings, bank);
  if (bank.count > reach.tiles) {
    throw tooManyTiles(bank.count, settings, reach.flips && flips.length === 1);
  }
  warnOfMerging(subject, settings);
  return {
    tiles: bank.bytes(machine),
    ...new MapLayout(subject.mosaic, settings).write(map),
    palettes: paletteBytes(subject, colouring, settings),
    usage: {
      tiles: { used: bank.count, limit: reach.tiles },
      palettes: { used: new Set(colouring.chosen).size, limit: reach.palettes },
    },
  };
}

/** A picture as a machine's tiles, map and sub-palettes, as ff2map makes them. */
export function encodeScreen(image: Image, options: EncodeScreenOptions): EncodedScreen {
  checkOptions(options, "machine");
  return buildScreen(() => readerOf(image), options);
}
