export { createDecodeStream, createEncodeStream, decode, decodeImage, encode } from "./library.js";
export { formatTable } from "./listing.js";
export type { DecodeOptions, EncodeOptions } from "./options.js";
export { packing } from "./pack.js";
export {
  coloursIn,
  coloursOf,
  drawPalette,
  openPalette,
  type PaletteOptions,
  paletteWriter,
  readPalette,
  wordsOf,
  writePalette,
} from "./palettes.js";
export { type PictureOptions, pictureReading, readPicture } from "./pictures.js";
export { imageUnpacking, unpacking } from "./unpack.js";
