// The public names of farbkit. Each is a promise to users, and is described in farbkit(3).

// TypeScript loads no ambient types unasked, and these declarations name Node's.
/// <reference types="node" preserve="true" />

export { type PageOptions, writeBrowsePage } from "./browse/index.js";
export type { BuildOptions, BuildResult, JobReport } from "./build/index.js";
export { build } from "./cli/farbkit-build/library.js";
export { runFilter } from "./cli/process.js";
export type { Format, FormatContext, IndexPacker, PixelPacker } from "./codec/format.js";
export { compress, decompress, type Unpacked } from "./compress/index.js";
export {
  coloursOf,
  createDecodeStream,
  createEncodeStream,
  type DecodeOptions,
  decode,
  decodeImage,
  drawPalette,
  type EncodeOptions,
  encode,
  type PaletteOptions,
  type PictureOptions,
  readPalette,
  readPicture,
  writePalette,
} from "./convert/index.js";
export { type Filter, type FilterContext, filters } from "./filters/index.js";
export { type Guess, type GuessOptions, guess } from "./guess/index.js";
export { type ErrorKind, EXIT_STATUS, FarbkitError, fail } from "./io/error.js";
export {
  type DecodeLvglOptions,
  decodeLvgl,
  type EncodeLvglOptions,
  encodeLvgl,
} from "./lvgl/index.js";
export { listFormats, registerFormat } from "./machines/formats.js";
export type { Colour } from "./palette/colour.js";
export { type Coords, forEachPosition, pixelAt, pixelView, wrapCoords } from "./picture/coords.js";
export { writePng } from "./picture/files/png/write.js";
export { createImage, type Image } from "./picture/image.js";
export { readFarbfeld, writeFarbfeld } from "./picture/in-memory.js";
export type { PixelReader } from "./picture/reader.js";
export { clamp, fromUnit, type Rgba, toUnit, type UnitRgba } from "./picture/rgba.js";
export type { Size } from "./picture/size.js";
export type { PixelWriter } from "./picture/writer.js";
export { type Dither, type QuantizeOptions, quantize } from "./quantize/index.js";
export {
  drawRegions,
  type FindOptions,
  findGraphics,
  type Patched,
  type PatchOptions,
  patch,
  type Region,
} from "./rom/index.js";
export {
  type DecodeScreenOptions,
  decodeScreen,
  type EncodedScreen,
  type EncodeScreenOptions,
  encodeScreen,
  type ScreenFiles,
} from "./screens/index.js";
export { type ViewOptions, view } from "./view/index.js";
