import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option, worded } from "../io/wording.js";
import { SHADES, warnOfChangedColours } from "../palette/machine-colours.js";
import type { Size } from "../picture/size.js";
import { numberCells, type ScreenInput, screensHave } from "./cells.js";
import { packPalettes, readGivenColours, type SubPalette } from "./colours.js";
import { type MapEntries, mapEntries } from "./map.js";
import {
  commonPalette,
  markPriorityIndices,
  palettesForIndices,
  withoutFiller,
} from "./own-indices.js";
import { choosePalettes, type ScreenPalettes } from "./palettes.js";
import { coloursInUse, readIndexedTiles, readTiles, type TiledPicture } from "./read-tiles.js";
import type { ScreenEncodeSettings, ScreenSettings } from "./settings.js";
import { buildMap, preferGivenTiles, ScreenTileset } from "./tileset.js";

/** How many a screen uses, with any that it shares them with, and how many the map allows from the base on. */
export interface ScreenUsage {
  readonly tiles: { readonly used: number; readonly limit: number };
  readonly palettes: { readonly used: number; readonly limit: number };
}

/** A screen whose map has yet to be laid out. Screens that share a part have the same array for it. */
export interface BuiltScreen extends Size, MapEntries {
  readonly tiles: Uint8Array;
  readonly palettes: Uint8Array;
  readonly usage: ScreenUsage;
  /** With `lossy`, how like the picture the screen is, in decibels. */
  readonly psnr?: number;
}

/** Screens, and what they were made from. */
export interface BuiltScreens {
  readonly screens: readonly BuiltScreen[];
  readonly picture: TiledPicture;
  readonly palettes: ScreenPalettes;
}

/**
 * The whole path from pictures to screens that have one set of palettes and, if `sharesTiles`, one
 * tileset. It fails if the machine cannot show the pictures as they are.
 */
export function buildScreens(
  inputs: readonly ScreenInput[],
  settings: ScreenEncodeSettings,
  sharesTiles = true,
): BuiltScreens {
  const { machine, options, givenTiles, tileLimit, paletteLimit } = settings;
  const cells = numberCells(inputs, machine);
  // Pictures that are then refused get their error alone.
  const warnings: string[] = [];
  const later = { ...settings, warn: (message: string) => warnings.push(message) };

  // Read the tiles, and choose the palettes. Indexed pictures keep their indices if they can.
  const indexed = cells.map(withoutFiller);
  const own = commonPalette(indexed, later);
  const asIndices = own && readIndexedTiles(indexed, own, settings);
  const kept = asIndices && palettesForIndices(asIndices, own, later);
  const picture = kept ? asIndices : readTiles(cells, settings);
  let palettes =
    kept ?? choosePalettes(picture, sharesTiles ? settings : { ...settings, tileLimit: Infinity });

  // Build the tileset and the maps.
  const first = new ScreenTileset(settings);
  if (givenTiles && !kept) palettes = preferGivenTiles(picture, palettes, first, machine);
  let tilesets = cells.map(() => (sharesTiles ? first : new ScreenTileset(settings)));
  const maps = cells.map((screen, i) => buildMap(screen, picture, palettes, tilesets[i], settings));
  const shared = first.intoFreeSlots(maps, later);
  if (sharesTiles) tilesets = tilesets.map(() => shared);
  for (const [i, { needsBlank }] of inputs.entries()) if (needsBlank) tilesets[i].addBlank(options);
  for (const [i, { count }] of tilesets.entries()) {
    const whose = sharesTiles ? screensHave(inputs) : `${inputs[i].name} has`;
    if (count > tileLimit) refuseTileCount(whose, count, settings);
  }
  if (kept && options.indices) markPriorityIndices(picture, maps, settings);

  for (const message of warnings) settings.warn(message);
  warnOfChangedColours(picture.narrower, machine, settings.warn, picture.narrower.merged);
  if (kept && options.dropsPalettes && !options.indices) warnOfLostShades(picture, kept, settings);

  // Pack all three into the machine's formats.
  const colours = entriesToWrite(picture, palettes, settings).map((entry) =>
    picture.narrower.widen(entry),
  );
  const paletteBytes = packPalettes(colours, machine, options.usePalette);
  const paletteUsage = { used: new Set(palettes.paletteOf).size, limit: paletteLimit };
  const sharedTiles = sharesTiles ? shared.pack() : undefined;
  const screens = tilesets.map((tileset, i) => ({
    width: inputs[i].size.width,
    height: inputs[i].size.height,
    ...mapEntries(maps[i], tileset.blankTile, settings),
    tiles: sharedTiles ?? tileset.pack(),
    palettes: paletteBytes,
    usage: { tiles: { used: tileset.count, limit: tileLimit }, palettes: paletteUsage },
  }));
  return { screens, picture, palettes };
}

/** A palette that starts at a base colour has others beside it, so it ends with its last entry in use. */
function entriesToWrite(
  { areas }: TiledPicture,
  { entries, entryFor }: ScreenPalettes,
  { machine, options }: ScreenEncodeSettings,
): SubPalette {
  if (machine.baseColour === 0) return entries;
  const given = options.usePalette ? readGivenColours(options.usePalette, machine).length : 0;
  const used = coloursInUse(areas).map((colour) => (entryFor[0].get(colour) ?? 0) + 1);
  return entries.slice(0, Math.max(given, ...used));
}

/** `whose` starts the message, as "the screen has" does. */
function refuseTileCount(whose: string, count: number, settings: ScreenEncodeSettings): never {
  const { machine, options, givenTiles, tileLimit, baseTile, lacksSecondMap } = settings;
  const had = givenTiles ? givenTiles.length / machine.cellSide ** 2 : 0;
  const found = options.useTiles
    ? `${whose} ${plural(count - had, "tile")} to add to the ${had} of ${option("useTiles")}`
    : `${whose} ${count} ${options.keepDuplicates ? "" : "different "}tiles${givenTiles ? " with those of the screens before it" : ""}`;
  if (tileLimit === options.maxTiles) {
    fail("read", `${found}, over ${option("maxTiles", tileLimit)}; raise that`);
  }
  const couldFlip = options.flips === false && machine.entry.includes("H") && !lacksSecondMap;
  const ways = [
    options.useTiles && !options.lossy && `list tiles to replace in ${option("freeTiles")}`,
    lacksSecondMap && `add ${option("attributes", "FILE")}`,
    options.keepDuplicates && `leave out ${option("keepDuplicates")}`,
    couldFlip && `leave out ${worded("`flips: false`", "--no-flips")}`,
    `repeat more of them, ${options.lossy ? "" : `use ${option("lossy")}, `}or split ${whose.endsWith("have") ? "the set" : "the screen"}`,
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
  const isInPlace = (index: number): boolean =>
    size < SHADES.length ? entries[0] <= entries[1] : entries[index % size] === index % size;
  if (!machine.grey || coloursInUse(areas).every(isInPlace)) return;
  warn(
    `the picture's indices are kept, and are not in the order of ${machine.name}'s shades; write that order with --palettes FILE, or put png2ff first to go by brightness`,
  );
}
