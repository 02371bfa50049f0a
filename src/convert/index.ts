export { evaluate } from "../c-reader/expression.js";
export { checkDefines, MAX_SOURCE_MIB, readCArray } from "../c-reader/read.js";
export { type Fields, readCStructures } from "../c-reader/structures.js";
export { cArray, cHeader, checkCName } from "./c-array/write.js";
export { MAX_ROM_MIB, unpackAt } from "./compressed.js";
export {
  createDecodeStream,
  createEncodeStream,
  decode,
  decodeImage,
  encode,
  packIndices,
  readerFor,
} from "./library.js";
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
export { repacking } from "./repack.js";
export { imageUnpacking, unpacking } from "./unpack.js";
