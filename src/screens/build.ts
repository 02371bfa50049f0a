import { fail } from "../io/error.js";
import { option, worded } from "../io/wording.js";
import { warnOfChangedColours } from "../palette/machine-colours.js";
import { checkImage, type Image } from "../picture/image.js";
import type { PixelReader } from "../picture/reader.js";
import { OPAQUE } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { packPalettes } from "./colours.js";
import { TILE_PIXELS } from "./hardware.js";
import { packMap, type TileMap } from "./map.js";
import type { ScreenFiles } from "./options.js";
import { markPriorityIndices, palettesForIndices } from "./own-indices.js";
import { choosePalettes, type ScreenPalettes } from "./palettes.js";
import { coloursInUse, readIndexedTiles, readTiles, type TiledPicture } from "./read-tiles.js";
import type { ScreenEncodeSettings, ScreenSettings } from "./settings.js";
import { buildMap, preferGivenTiles, ScreenTileset } from "./tileset.js";
import { warnOfMisfit } from "./video-memory.js";

export interface EncodedScreen extends ScreenFiles {
  readonly palettes: Uint8Array;
  /** With `lossy`, how like the picture the screen is, in decibels. Infinity if it is the same. */
  readonly psnr?: number;
  /** What `toC` asked for. */
  readonly header?: Uint8Array;
  /** How many the screen uses, and how many the map allows from the base on. */
  readonly usage: {
    readonly tiles: { readonly used: number; readonly limit: number };
    readonly palettes: { readonly used: number; readonly limit: number };
  };
}

/** A screen's files, and what they were made from. */
export interface BuiltScreen {
  readonly screen: EncodedScreen;
  readonly picture: TiledPicture;
  readonly palettes: ScreenPalettes;
}

/**
 * The whole path from a picture of whole tiles to a screen's files. Pixels outside `size` are
 * padding, and become entry 0. It fails if the machine cannot show the picture as it is.
 */
export function buildScreen(
  reader: PixelReader,
  size: Size,
  settings: ScreenEncodeSettings,
): BuiltScreen {
  const { machine, options, flips, givenTiles, tileLimit, paletteLimit } = settings;

  // Read the tiles, and choose the palettes. An indexed picture keeps its indices if it can.
  const { indexed } = reader;
  if (options.indices && !indexed) {
    fail(
      "read",
      `${option("indices")} needs an indexed PNG or BMP, and the picture has only colours; give that file itself, or leave it out`,
    );
  }
  // A picture that is then refused gets its error alone.
  const warnings: string[] = [];
  const later = { ...settings, warn: (message: string) => warnings.push(message) };
  const asIndices = indexed && readIndexedTiles(reader, indexed, settings);
  const kept = asIndices && palettesForIndices(asIndices, indexed.palette, later);
  const picture = kept ? asIndices : readTiles(reader, settings);
  let palettes = kept ?? choosePalettes(picture, settings);

  // Build the tileset and the map.
  const tileset = new ScreenTileset(flips, givenTiles);
  if (givenTiles && !kept) palettes = preferGivenTiles(picture, palettes, tileset, size);
  const map = buildMap(picture, palettes, tileset, size, options);
  if (tileset.count > tileLimit) refuseTileCount(tileset.count, settings);
  if (options.indices) markPriorityIndices(picture, map, settings);
  if (options.priority) markPriority(checkImage(options.priority), map);

  for (const message of warnings) settings.warn(message);
  warnOfChangedColours(picture.narrower, machine, settings.warn, picture.narrower.merged);
  if (kept && options.dropsPalettes && !options.indices) warnOfLostShades(picture, kept, settings);
  warnOfMisfit(picture, tileset.count, settings);

  // Pack all three into the machine's formats.
  const blankTile = tileset.find(new Uint8Array(TILE_PIXELS))?.tile ?? 0;
  const colours = palettes.entries.map((entry) => picture.narrower.widen(entry));
  const screen = {
    tiles: tileset.pack(machine),
    ...packMap(map, blankTile, settings),
    palettes: packPalettes(colours, machine, options.usePalette),
    usage: {
      tiles: { used: tileset.count, limit: tileLimit },
      palettes: { used: new Set(palettes.paletteOf).size, limit: paletteLimit },
    },
  };
  return { screen, picture, palettes };
}

/** Gives priority to each cell where the mask has a pixel that is neither black nor transparent. */
function markPriority({ width, height, data }: Image, { columns, priorities }: TileMap): void {
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const isLit = data[at + 3] >= OPAQUE && (data[at] | data[at + 1] | data[at + 2]) !== 0;
      if (isLit) priorities[(y >> 3) * columns + (x >> 3)] = 1;
    }
  }
}

function refuseTileCount(count: number, settings: ScreenEncodeSettings): never {
  const { machine, options, givenTiles, tileLimit, baseTile, lacksSecondMap } = settings;
  const found = `the screen has ${count} ${options.keepDuplicates ? "" : "different "}tiles${givenTiles ? ` with those of ${option("useTiles")}` : ""}`;
  if (tileLimit === options.maxTiles) {
    fail("read", `${found}, over ${option("maxTiles", tileLimit)}; raise that`);
  }
  const couldFlip = options.flips === false && machine.entry.includes("H") && !lacksSecondMap;
  const ways = [
    lacksSecondMap && `add ${option("attributes", "FILE")}`,
    options.keepDuplicates && `leave out ${option("keepDuplicates")}`,
    couldFlip && `leave out ${worded("`flips: false`", "--no-flips")}`,
    `repeat more of them, ${options.lossy ? "" : `use ${option("lossy")}, `}or split the screen`,
  ];
  const holder = lacksSecondMap ? `a ${machine.name} map alone` : machine.name;
  const limit = `${tileLimit}${settings.isLimitedByMap ? " beside its map" : ""}${baseTile ? ` from ${option("baseTile", baseTile)}` : ""}`;
  fail("read", `${found}, but ${holder} holds ${limit}; ${ways.filter(Boolean).join(", ")}`);
}

/** With no palette file, a grey machine shows index n as shade n, whatever the picture had there. */
function warnOfLostShades(
  { areas }: TiledPicture,
  { entries }: ScreenPalettes,
  { machine, warn }: ScreenSettings,
): void {
  const size = machine.colours;
  if (!machine.grey || coloursInUse(areas).every((i) => entries[i % size] === i % size)) return;
  warn(
    `the picture's indices are kept, and are not in the order of ${machine.name}'s shades; write that order with --palettes FILE, or put png2ff first to go by brightness`,
  );
}
