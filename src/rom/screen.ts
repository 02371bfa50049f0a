// Reads a screen from the places of its parts in a ROM.

import { MAX_ROM_MIB } from "../convert/index.js";
import { checkBytes } from "../io/bytes.js";
import { atPlace, fail } from "../io/error.js";
import { checkLength } from "../io/memory.js";
import { type Option, type OptionsOf, parsedOption, readOptions } from "../io/options.js";
import { option } from "../io/wording.js";
import type { Image } from "../picture/image.js";
import {
  DECODE_SCREEN_OPTIONS,
  type DecodeScreenOptions,
  decodeScreen,
  mapLengths,
  paletteLength,
  type ScreenFiles,
  type ScreenPart,
  screenSettings,
  tileLength,
} from "../screens/index.js";
import { type PartPlace, parsePlace, type RomPart, readPart } from "./part.js";

function placeOption(part: string): Option<PartPlace> {
  return parsedOption("OFFSET[:LENGTH]", `where the ROM has ${part}`, parsePlace);
}

export const PART_PLACES = {
  tilesAt: placeOption("the tiles"),
  mapAt: placeOption("the map"),
  /** Without this the screen is in greys. */
  palettesAt: placeOption("the sub-palettes"),
  /** The second map of `gbc`, or the attribute bytes of `nes` where they do not follow the map. */
  attributesAt: placeOption("the attribute bytes"),
};

const ROM_SCREEN_OPTIONS = { ...DECODE_SCREEN_OPTIONS, ...PART_PLACES };
export type RomScreenOptions = OptionsOf<typeof ROM_SCREEN_OPTIONS>;

export interface RomScreen {
  /** Those that are in the ROM. */
  readonly parts: Readonly<Partial<Record<ScreenPart, RomPart>>>;
  /** All the parts, unpacked, and the options with which `decodeScreen` reads them. */
  readonly files: ScreenFiles;
  readonly options: DecodeScreenOptions;
}

/** A part that has no place is taken from the `loose` files. */
export function readRomScreen(
  rom: Uint8Array,
  given: RomScreenOptions,
  loose: Partial<ScreenFiles> = {},
): RomScreen {
  checkLength("the file", rom.length, MAX_ROM_MIB);
  const { tilesAt, mapAt, palettesAt, attributesAt, compress, ...options } = given;
  const settings = screenSettings(given, (attributesAt ?? loose.attributes) !== undefined);
  const parts: Partial<Record<ScreenPart, RomPart>> = {};
  const read = (
    part: ScreenPart,
    usualLength: (available: number) => number,
  ): Uint8Array | undefined => {
    const [place, file, method] = [given[`${part}At`], loose[part], settings.methods[part]];
    if (place === undefined)
      return file && method ? atPlace(`the ${part}`, () => method.unpack(file).data) : file;
    parts[part] = readPart(rom, `the ${part}`, place, method, usualLength);
    return parts[part].data;
  };
  const refuse = (name: string): never =>
    fail("usage", `the options have no ${option(name)}; add it`);
  const tiles = read("tiles", (available) => tileLength(available, settings)) ?? refuse("tilesAt");
  const map = read("map", () => mapLengths(options, settings).map) ?? refuse("mapAt");
  // A second map is as long as the first, whichever of the machine's sizes that is.
  const attributes = read("attributes", () =>
    settings.machine.attributes?.followsMap ? mapLengths(options, settings).attributes : map.length,
  );
  const palettes = read("palettes", (available) =>
    Math.min(available, paletteLength({ tiles, map, attributes }, options, settings)),
  );
  return { parts, files: { tiles, map, attributes, palettes }, options };
}

/** The picture that a machine would show for a screen in a ROM, as `map2ff --rom` draws it. */
export function decodeRomScreen(rom: Uint8Array, given: RomScreenOptions): Image {
  const checked = readOptions(ROM_SCREEN_OPTIONS, given);
  const { files, options } = readRomScreen(checkBytes("the ROM", rom), checked);
  return decodeScreen(files, options);
}
