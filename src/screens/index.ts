// build.ts shows the whole path from pictures to screens. The terms of this folder:
//
//   cell            a position of 8x8 pixels on the screen, which has one map entry
//   source tile     the 8x8 colours in a cell; a palette turns them into a tile of indices
//   attribute area  the cells that must share a palette: one or, on the NES, 2x2
//   palette         what the manual calls a sub-palette: the colours that one tile can show
//   backdrop        the colour that most machines show for entry 0 of every palette

export type { BuiltScreen, ScreenUsage } from "./build.js";
export { type ScreenBuilder, screenBuilder } from "./builder.js";
export type { NamedPicture } from "./cells.js";
export { holdsWords } from "./colours.js";
export { decodeScreen, drawScreen } from "./decode.js";
export {
  type EncodedScreen,
  encodeScreen,
  type ScreenAsset,
  screenAsset,
  screenEncoding,
  withSecondMap,
} from "./encode.js";
export { screenMachines } from "./hardware.js";
export {
  DECODE_SCREEN_OPTIONS,
  type DecodeScreenOptions,
  type EncodeScreenOptions,
  SCREEN_OPTIONS,
  type ScreenFiles,
  type ScreenOptions,
} from "./options.js";
export { MAX_SCREEN_SIDE } from "./settings.js";
