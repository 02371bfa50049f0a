export { cHeader } from "./c-array/write.js";
export { createDecodeStream, createEncodeStream, decode, decodeImage, encode } from "./library.js";
export { formatTable } from "./listing.js";
export type { DecodeOptions, EncodeOptions } from "./options.js";
export { packing } from "./pack.js";
export {
  type ChartOptions,
  coloursIn,
  coloursOf,
  drawPalette,
  openPalette,
  type PaletteOptions,
  paletteWriter,
  readPalette,
  refuseChart,
  wordsOf,
  writePalette,
} from "./palettes.js";
export { type PictureOptions, pictureReading, readPicture } from "./pictures.js";
export { imageUnpacking, unpacking } from "./unpack.js";
