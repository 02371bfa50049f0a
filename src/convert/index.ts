export { packing, unpacking } from "./conversions.js";
export { createDecodeStream, createEncodeStream, decode, decodeImage, encode } from "./library.js";
export { formatTable } from "./listing.js";
export type { DecodeOptions, EncodeOptions } from "./options.js";
export {
  coloursOf,
  drawPalette,
  type PaletteOptions,
  paletteWriter,
  readPalette,
  wordsOf,
  writePalette,
} from "./palettes.js";
export { type PictureOptions, pictureReading, readPicture } from "./pictures.js";
