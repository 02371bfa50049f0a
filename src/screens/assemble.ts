// Makes a screen's files of a picture that fits the machine as it is, and refuses any other.

import { FarbkitError } from "../io/error.js";
import { option, worded } from "../io/wording.js";
import { warnOfFarColours } from "../palette/chart.js";
import { formatColour } from "../palette/colour.js";
import type { PixelReader } from "../picture/reader.js";
import type { Size } from "../picture/size.js";
import { cellsOf } from "./cells.js";
import { TILE_PIXELS } from "./hardware.js";
import { MapLayout } from "./map-file.js";
import type { EncodeScreenOptions, ScreenFiles, Settings } from "./options.js";
import { keepIndices } from "./own-scheme.js";
import { withGivenWords } from "./palette-file.js";
import { placeTiles, preferKnownTiles } from "./place.js";
import { markPriority } from "./priority.js";
import { type ColourRequest, packColours, type Scheme } from "./scheme.js";
import { TileBank } from "./tile-bank.js";
import { warnOfMisfit } from "./video-memory.js";

/** How many tiles or sub-palettes a screen uses, and how many the map allows from the base on. */
interface Usage {
  readonly used: number;
  readonly limit: number;
}

export interface EncodedScreen extends ScreenFiles {
  readonly palettes: Uint8Array;
  /** With `lossy`, how like the picture the screen is, in decibels. Infinity if it is the same. */
  readonly psnr?: number;
  /** What `toC` asked for. */
  readonly header?: Uint8Array;
  readonly usage: { readonly tiles: Usage; readonly palettes: Usage };
}

/** All that the options settle before the picture is seen. */
export interface Request extends ColourRequest {
  readonly options: EncodeScreenOptions;
  /** The indices of the tiles to start from. */
  readonly known?: Uint8Array;
}

function tooManyTiles(
  count: number,
  settings: Settings,
  { options, known }: Request,
): FarbkitError {
  const { machine, reach, baseTile, attributes } = settings;
  const isAlone = machine.attributes === "high bytes" && !attributes;
  const ways = [
    ...(isAlone ? [`add ${option("attributes", "FILE")}`] : []),
    ...(options.keepDuplicates ? [`leave out ${option("keepDuplicates")}`] : []),
    ...(reach.flips && options.flips === false
      ? [`leave out ${worded("`flips: false`", "--no-flips")}`]
      : []),
    `repeat more of them, ${options.lossy ? "" : `use ${option("lossy")}, `}or split the screen`,
  ];
  const found = `${count} ${options.keepDuplicates ? "" : "different "}tiles${known ? ` with those of ${option("useTiles")}` : ""}`;
  const limit = `${reach.tiles}${reach.besideMap ? " beside its map" : ""}${baseTile ? ` from ${option("baseTile", baseTile)}` : ""}`;
  if (reach.tiles === options.maxTiles) {
    return new FarbkitError(
      "read",
      `the screen has ${found}, over ${option("maxTiles", reach.tiles)}; raise that`,
    );
  }
  return new FarbkitError(
    "read",
    `the screen has ${found}, but ${isAlone ? `a ${machine.name} map alone` : machine.name} holds ${limit}; ${ways.join(", ")}`,
  );
}

function warnOfChangedColours({ inks }: Scheme, { machine, warn }: Settings): void {
  const names = inks.merged?.map((colour) => `#${formatColour(colour)}`);
  if (names) warn(`${machine.name} cannot tell ${names.join(" from ")}, so they become one colour`);
  const pairs = [...inks.sources].map(([ink, colour]) => [colour, inks.widen(ink)] as const);
  warnOfFarColours(machine.words, pairs, warn);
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

/** Encodes a picture of whole tiles. Its pixels outside `size` become entry 0. */
export function assemble(
  picture: PixelReader,
  size: Size,
  settings: Settings,
  request: Request,
): { screen: EncodedScreen; scheme: Scheme } {
  const { machine, reach } = settings;
  const { options, known, flips } = request;
  const cells = cellsOf(picture);
  const kept = picture.indexed && keepIndices(picture.indexed, cells, settings, request);
  const bank = new TileBank(flips, known);
  let scheme = kept ?? packColours(cells, settings, request);
  if (known && !kept) scheme = preferKnownTiles(scheme, size, bank);
  const map = placeTiles(scheme, size, bank, options);
  if (bank.count > reach.tiles) throw tooManyTiles(bank.count, settings, request);
  if (options.priority) markPriority(options.priority, map.priorities);

  warnOfChangedColours(scheme, settings);
  if (kept && options.dropsPalettes) warnOfLostShades(kept, settings);
  warnOfMisfit(cells, bank.count, settings);
  const screen = {
    tiles: bank.bytes(machine),
    ...new MapLayout(cells, settings).write(map, bank.find(new Uint8Array(TILE_PIXELS))?.tile ?? 0),
    palettes: withGivenWords(scheme.inks.write(scheme.written), options.usePalette, machine),
    usage: {
      tiles: { used: bank.count, limit: reach.tiles },
      palettes: { used: new Set(scheme.chosen).size, limit: reach.palettes },
    },
  };
  return { screen, scheme };
}
