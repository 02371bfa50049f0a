// build.ts shows the whole path from pictures to screens, and edit.ts that from an edited picture
// back into a screen. The terms of this folder:
//
//   cell            a position on the screen that has one map entry: 8x8 pixels, or 16x16
//   source tile     the colours in a cell; a palette turns them into a tile of indices
//   attribute area  the cells that must share a palette: one or, on the NES, 2x2
//   palette         what the manual calls a sub-palette: the colours that one tile can show
//   slot            the place of one tile in a set that exists already
//   backdrop        the colour that most machines show for entry 0 of every palette

export { type ScreenAsset, screenEncoding, sharedParts, withSecondMap } from "./asset.js";
export type { BuiltScreen, ScreenUsage } from "./build.js";
export { checkTotalSize, type ScreenBuilder, screenBuilder } from "./builder.js";
export { inMemory, type NamedPicture } from "./cells.js";
export { holdsWords, packPalettes, readGivenColours } from "./colours.js";
export { decodeScreen, drawScreen } from "./decode.js";
export { editScreen, type ScreenChanges } from "./edit.js";
export {
  type EncodedScreen,
  encodeScreen,
  encodeScreens,
  screenAsset,
  screenAssets,
} from "./encode.js";
export { animatedScreen } from "./frames.js";
export {
  FLIP_H,
  FLIP_V,
  flipMask,
  flipsOf,
  type Hardware,
  hardwareOf,
  screenMachines,
  TILE_PIXELS,
  TILE_SIDE,
} from "./hardware.js";
export { mapLengths, paletteLength, tileLength } from "./lengths.js";
export { fieldOf, firstEntry, type MapEntries, packMap } from "./map.js";
export {
  DECODE_SCREEN_OPTIONS,
  type DecodeScreenOptions,
  type EncodeScreenOptions,
  type EncodeScreensOptions,
  FREE_TILES,
  PARTS,
  SCREEN_ASSETS_OPTIONS,
  SCREEN_OPTIONS,
  type ScreenAssetOptions,
  type ScreenAssetsOptions,
  type ScreenFiles,
  type ScreenOptions,
  type ScreenPart,
  type SharedPart,
  STORED_SCREEN_OPTIONS,
} from "./options.js";
export { ColourPacker } from "./pack-colours.js";
export { MAX_SCREEN_SIDE, screenSettings } from "./settings.js";
export { formatRanges } from "./tile-list.js";
