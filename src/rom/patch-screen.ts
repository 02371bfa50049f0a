// What ff2map --patch does: writes an edited picture of a screen back into its parts in a ROM.

import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { type OptionsOf, parsedOption, readOptions } from "../io/options.js";
import { listItems, plural } from "../io/text.js";
import { option, warnerOf } from "../io/wording.js";
import { readerFor } from "../picture/files/open.js";
import type { Image, ImageInput } from "../picture/image.js";
import { SELECTION_OPTIONS, selectionOf } from "../picture/selection.js";
import {
  editScreen,
  FREE_TILES,
  formatRanges,
  PARTS,
  packPalettes,
  readGivenColours,
  SCREEN_OPTIONS,
  type ScreenChanges,
  STORED_SCREEN_OPTIONS,
  screenSettings,
} from "../screens/index.js";
import { findRomMachine, readRomHeader } from "./header.js";
import { checkMoveOptions, MOVE_OPTIONS } from "./move.js";
import { type PartPlace, parsePlace, type RomPart, readPart, type Span } from "./part.js";
import { type Patched, patchedBy } from "./patch.js";
import { type RomEdit, rewriteParts } from "./rewrite.js";
import { PART_PLACES, readRomScreen } from "./screen.js";

/** The options that mean something only in a ROM. */
export const IN_PLACE_OPTIONS = {
  ...PART_PLACES,
  mapWidth: STORED_SCREEN_OPTIONS.mapWidth,
  /** All the other maps that use the tiles. A tile that no map uses is then free. */
  otherMaps: parsedOption<readonly PartPlace[]>(
    "OFFSET[:LENGTH],...",
    "all the other maps that use the tiles",
    (text, flag, earlier = []) => [
      ...earlier,
      ...listItems(text).map((one) => parsePlace(one, flag)),
    ],
  ),
  ...MOVE_OPTIONS,
};

export const PATCH_SCREEN_OPTIONS = {
  ...STORED_SCREEN_OPTIONS,
  ...IN_PLACE_OPTIONS,
  ...FREE_TILES,
  useTiles: SCREEN_OPTIONS.useTiles,
  usePalette: SCREEN_OPTIONS.usePalette,
  indices: SCREEN_OPTIONS.indices,
  flips: SCREEN_OPTIONS.flips,
  ...SELECTION_OPTIONS,
};
export type PatchScreenOptions = OptionsOf<typeof PATCH_SCREEN_OPTIONS>;

export interface PatchedScreen extends Patched, ScreenChanges {}

/** Where the video chip reads tiles from the ROM itself, all that a map can name are there. */
function isInVideoRom(rom: Uint8Array, { offset }: RomPart): boolean {
  const header = readRomHeader(rom);
  const start = header && findRomMachine(header.machine).videoRom?.(rom.subarray(header.start));
  return header !== undefined && start !== undefined && offset >= header.start + start;
}

/** Tiles whose end is not known may well seem to reach over other parts, so only those shown count. */
function spansOfTiles(tiles: RomPart, shownSlots: readonly number[], tileBytes: number): Span[] {
  if (!tiles.isOpenEnded) return [tiles];
  const { name, offset } = tiles;
  return shownSlots.map((slot) => ({ name, offset: offset + slot * tileBytes, used: tileBytes }));
}

function describe({ changedCells, takenTiles, changedColours }: ScreenChanges): string[] {
  const listed = (noun: string, numbers: readonly number[]): string =>
    `${noun}${numbers.length > 1 ? "s" : ""} ${formatRanges(numbers)}`;
  const tiles = takenTiles.length > 0 ? `took ${listed("slot", takenTiles)}` : "needed no new tile";
  return [
    ...(changedCells > 0 ? [`changed ${plural(changedCells, "cell")}, and ${tiles}`] : []),
    ...(changedColours.length > 0 ? [`changed ${listed("colour", changedColours)}`] : []),
  ];
}

/** Checks the options at once, and returns what gives the changes for a ROM and a picture. */
export function screenPatching(
  given: PatchScreenOptions,
): (rom: Uint8Array, picture: Image) => RomEdit & ScreenChanges {
  const { useTiles, tilesAt, usePalette, palettesAt, otherMaps } = given;
  if (useTiles !== undefined && tilesAt !== undefined)
    fail("usage", `give ${option("useTiles")} or ${option("tilesAt")}, not both`);
  if (usePalette !== undefined && palettesAt !== undefined)
    fail("usage", `give ${option("usePalette")} or ${option("palettesAt")}, not both`);
  const { machine, methods } = screenSettings(given, given.attributesAt !== undefined);
  checkMoveOptions(given, Object.keys(methods).length > 0);
  if (methods.palettes && palettesAt === undefined)
    fail(
      "usage",
      `${option("compress")} names the palettes; add ${option("palettesAt", "OFFSET")}`,
    );
  const tiles = useTiles && checkBytes(option("useTiles"), useTiles);
  const palettes =
    usePalette && packPalettes(readGivenColours(usePalette, machine), machine, usePalette);

  return (rom, picture) => {
    const { width, height } = picture;
    const { parts, files, options } = readRomScreen(
      rom,
      { ...given, width, height },
      { tiles, palettes },
    );
    const others = [otherMaps ?? []]
      .flat()
      .map((place) => readPart(rom, "another map", place, methods.map, () => files.map.length))
      .filter(({ offset }) => offset !== parts.map?.offset);
    const {
      files: edited,
      shownSlots,
      ...changed
    } = editScreen(files, picture, {
      ...options,
      writesTiles: parts.tiles !== undefined,
      writesPalettes: parts.palettes !== undefined,
      isOpenEnded: parts.tiles?.isOpenEnded && !isInVideoRom(rom, parts.tiles),
      otherMaps: otherMaps && others.map(({ data }) => data),
    });
    const edits = PARTS.flatMap((name) => {
      const [part, data] = [parts[name], edited[name]];
      return part && data ? [{ part, data }] : [];
    });
    const inUse = edits.flatMap(({ part }) =>
      part === parts.tiles ? spansOfTiles(part, shownSlots, machine.tileBytes) : [part],
    );
    const edit = rewriteParts(rom, edits, given, [...inUse, ...others]);
    return { ...edit, ...changed, notes: [...describe(changed), ...edit.notes] };
  };
}

/** A ROM whose screen shows an edited picture, as `ff2map --patch` makes it. */
export function patchScreen(
  rom: Uint8Array,
  picture: ImageInput | Uint8Array,
  options: PatchScreenOptions,
): PatchedScreen {
  const checked = readOptions(PATCH_SCREEN_OPTIONS, options);
  const editOf = screenPatching(checked);
  const image = readerFor(picture, warnerOf(options), selectionOf(checked)).readImage();
  const edit = editOf(checkBytes("the ROM", rom), image);
  const { changedCells, takenTiles, changedColours } = edit;
  return { ...patchedBy(rom, edit), changedCells, takenTiles, changedColours };
}
