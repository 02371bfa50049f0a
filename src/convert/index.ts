// What needs nothing of Node's. The calls that read files or make streams are in node.ts.

export { formatTable } from "./format-table.js";
export { checkFramesHaveNoToolchain, hasFrames, packFrames } from "./frames.js";
export {
  dataAsset,
  decode,
  decodeImage,
  encode,
  encodeFrom,
  packIndices,
  pixelAsset,
} from "./library.js";
export {
  CHART_OPTIONS,
  DECODE_OPTIONS,
  type DecodeOptions,
  type EncodeOptions,
  PACK_OPTIONS,
  type PackOptions,
  readRegionOptions,
  SOURCE_READING_OPTIONS,
} from "./options.js";
export { packAsset, packJobFor, packPicture } from "./pack.js";
export {
  type ChartOptions,
  COLOURS_OPTIONS,
  type ColoursOptions,
  coloursInUse,
  coloursOf,
  drawPalette,
  type PaletteKind,
  paletteAsset,
  paletteEncoder,
  refuseChart,
  WRITE_PALETTE_OPTIONS,
  type WritePaletteOptions,
  wordsOf,
  writePalette,
} from "./palettes.js";
export { repacking } from "./repack.js";
export { imageUnpacking, MAX_ROM_MIB, unpackAt, unpacking } from "./unpack.js";
