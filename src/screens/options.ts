import { partMethodsOption } from "../compress/parts.js";
import { CHART_OPTIONS } from "../convert/index.js";
import {
  fileOption,
  integerOption,
  negativeOption,
  type OptionsOf,
  requiredOption,
  switchOption,
  textOption,
  unflaggedOption,
} from "../io/options.js";
import { alternatives } from "../io/text.js";
import type { ScreenMachineName } from "../machines/table.js";
import { TOOLCHAIN_OPTIONS } from "../output/index.js";
import type { Colour } from "../palette/colour.js";
import type { Palette } from "../palette/picture-colours.js";
import type { ImageInput } from "../picture/image.js";
import { SHEET_OPTIONS } from "../picture/sheet.js";
import { sizeOption } from "../picture/size.js";
import { MIXING_OPTIONS } from "../quantize/index.js";
import { screenMachines } from "./hardware.js";

/** The bytes of a screen, in the machine's own formats. */
export interface ScreenFiles {
  readonly tiles: Uint8Array;
  readonly map: Uint8Array;
  readonly palettes?: Uint8Array;
  /** The second map of `gbc`, or the attribute bytes of `nes` where they do not follow the map. */
  readonly attributes?: Uint8Array;
}

export const PARTS = ["tiles", "map", "attributes", "palettes"] as const;
export type ScreenPart = (typeof PARTS)[number];

/** A part that many screens can have in common. */
export type SharedPart = "tiles" | "palettes";

/** The map's numbers for some tiles, or the same as text, such as `"0xb0-0xff,7"` or `"blank"`. */
export type TileList = string | readonly number[];

export const FREE_TILES = {
  /** Tiles of an existing set that nothing else uses. One that the screen shows is never taken. */
  freeTiles: textOption<TileList>(
    "LIST",
    "tiles that may be replaced, such as 0xb0-0xff, or blank",
  ),
};

function machinesWhere(followsMap: boolean): string {
  return alternatives(screenMachines(({ attributes }) => attributes?.followsMap === followsMap));
}

const LAYOUT_OPTIONS = {
  machine: requiredOption<ScreenMachineName>(),
  baseTile: integerOption("N", "the map's number for the first tile"),
  basePalette: integerOption("N", "the map's number for the first sub-palette"),
  baseColour: integerOption("N", "with 256 colours, the entry that the palette starts at"),
  /** What one map entry shows: 8x8 pixels or, on the SNES, 16x16. */
  tile: sizeOption("what a map entry shows: 8x8, or 16x16 on the SNES"),
  /** The map is stored in blocks of this many pixels, one after the other. */
  block: sizeOption("the map is in blocks of this many pixels"),
  /** The map has one of the machine's own sizes, and is laid out as in video memory. */
  vram: switchOption("the map is a whole one, as it lies in video memory"),
  /** The tiles and the map are each one stream of this method, or each part is one of its own method. */
  compress: partMethodsOption<ScreenPart>(
    "the tiles and the map, or PART, are compressed: see bit-compress",
  ),
  ...CHART_OPTIONS,
};

export const SCREEN_OPTIONS = {
  /** Return the attribute bytes separately, as `attributes`. */
  attributes: fileOption<boolean>(
    "FILE",
    `${machinesWhere(false)}'s second map, or the attribute bytes of ${machinesWhere(true)}`,
  ),
  ...LAYOUT_OPTIONS,
  /** The sub-palettes end to end, as colours or as the machine's words. By default they are worked out. */
  usePalette: fileOption<Palette | Uint8Array>(
    "[MACHINE:]FILE",
    "take the sub-palettes, in order, from a file",
  ),
  /** Keep an indexed picture's indices, whatever its colours, and even where a tile mixes sub-palettes. */
  indices: switchOption("keep an indexed picture's indices, whatever they show"),
  backdrop: textOption<Colour>("COLOUR", "the colour for entry 0 of every sub-palette"),
  /** `false` keeps mirrored tiles apart. */
  flips: negativeOption("keep mirrored tiles apart"),
  /** Packed tiles to start from, which keep their numbers. */
  useTiles: fileOption<Uint8Array>("FILE", "start from these tiles, which keep their numbers"),
  /** `false` makes it an error if `useTiles` lacks a tile. */
  addTiles: unflaggedOption<boolean>(),
  keepDuplicates: switchOption("store a tile for each place, in order"),
  /** A mask of the screen's size. Tiles where it is not black get the priority bit. */
  priority: fileOption<ImageInput>("PICTURE", "set the priority bit where this mask is not black"),
  priorityAll: switchOption("set the priority bit of every tile"),
  pad: switchOption("take a picture that is not whole tiles or blocks"),
  lossy: switchOption("change the picture as little as will make it fit"),
  ...MIXING_OPTIONS,
  maxTiles: integerOption("N", "with --lossy, merge tiles down to N", 1),
  ...TOOLCHAIN_OPTIONS,
};

const STILL_OPTIONS = {
  ...SCREEN_OPTIONS,
  ...FREE_TILES,
  /** Leave the tiles and the sub-palettes out of the asset. */
  mapOnly: switchOption("put only the map and its attributes into C, Python or JSON"),
};

export const SCREEN_ASSET_OPTIONS = { ...STILL_OPTIONS, ...SHEET_OPTIONS };

const SHARE = {
  /** What the screens have in common. By default it is `all`: the tiles and the sub-palettes. */
  share: textOption<SharedPart | "all">(
    "PART",
    "choose one set of tiles, of palettes, or all for every picture",
  ),
};

export const ENCODE_SCREENS_OPTIONS = { ...SCREEN_OPTIONS, ...FREE_TILES, ...SHARE };
export const SCREEN_ASSETS_OPTIONS = { ...STILL_OPTIONS, ...SHARE };

export const ENCODE_SCREEN_OPTIONS = {
  ...STILL_OPTIONS,
  /** Also give all the parts as a C header, with arrays whose names start with this. */
  toC: unflaggedOption<string>(),
};

/** How the bytes of a screen that exists already are laid out. */
export const STORED_SCREEN_OPTIONS = {
  ...LAYOUT_OPTIONS,
  /** The map's rows are this many pixels long, and the screen is their left part. */
  mapWidth: integerOption("N", "the map is N pixels wide, and the screen is its left part", 8),
};

export const DECODE_SCREEN_OPTIONS = {
  ...STORED_SCREEN_OPTIONS,
  width: requiredOption<number>(),
  /** `"auto"` takes all the map. */
  height: requiredOption<number | "auto">(),
  clear: switchOption("draw entry 0 as transparent"),
};

export type ScreenOptions = OptionsOf<typeof SCREEN_OPTIONS & typeof FREE_TILES> & {
  /** @internal The command has no file to write the sub-palettes to. */
  readonly dropsPalettes?: boolean;
};
export type ScreenAssetOptions = OptionsOf<typeof SCREEN_ASSET_OPTIONS>;
export type EncodeScreensOptions = OptionsOf<typeof ENCODE_SCREENS_OPTIONS>;
export type ScreenAssetsOptions = OptionsOf<typeof SCREEN_ASSETS_OPTIONS>;
export type EncodeScreenOptions = OptionsOf<typeof ENCODE_SCREEN_OPTIONS>;
export type DecodeScreenOptions = OptionsOf<typeof DECODE_SCREEN_OPTIONS>;
