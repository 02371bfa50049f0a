// The terms of this folder:
//
//   ink      a colour that the machine can show, as its palette word; or transparency
//   cell     a position of 8x8 pixels on the screen, which has one map entry
//   square   the 8x8 inks in a cell; it becomes a tile once a sub-palette turns them into indices
//   area     the squares that must share a sub-palette: one or, on the NES, up to four
//   mosaic   a picture as its distinct squares, and the square in each cell
//   subject  the picture to encode: its mosaic, its inks and its areas
//   scheme   the sub-palettes, and which of them each area has
//   zero     the ink that must be entry 0 of every sub-palette, if there is one

export type { EncodedScreen } from "./assemble.js";
export { decodeScreen, drawScreen } from "./draw.js";
export { encodeScreen, screenEncoding } from "./encode.js";
export { screenMachines } from "./hardware.js";
export {
  type DecodeScreenOptions,
  type EncodeScreenOptions,
  MAX_SCREEN_SIDE,
  type ScreenFiles,
} from "./options.js";
export { holdsWords } from "./palette-file.js";
