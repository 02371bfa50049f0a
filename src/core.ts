// The public names of farbkit/core, which uses nothing of Node's. farbkit has them all too.

export type { Format, FormatContext, IndexPacker, PixelPacker } from "./codec/format.js";
export { compress, decompress, type MethodName, type Unpacked } from "./compress/index.js";
export {
  type ColoursOptions,
  coloursOf,
  type DecodeOptions,
  dataAsset,
  decode,
  decodeImage,
  drawPalette,
  type EncodeOptions,
  encode,
  type PackOptions,
  type PaletteKind,
  paletteAsset,
  pixelAsset,
  type WritePaletteOptions,
  writePalette,
} from "./convert/index.js";
export { type ErrorDetails, type ErrorKind, FarbkitError } from "./io/error.js";
export type { WarningOptions } from "./io/wording.js";
export {
  drawLevel,
  type LevelAsset,
  type LevelOptions,
  levelAsset,
  levelAssets,
} from "./levels/index.js";
export {
  type DecodeLvglOptions,
  decodeLvgl,
  type EncodeLvglOptions,
  encodeLvgl,
  type LvglFormatName,
  type LvglOptions,
  lvglAsset,
} from "./lvgl/index.js";
export { listFormats, registerFormat } from "./machines/find.js";
export type {
  FormatName,
  PaletteMachineName,
  ScreenMachineName,
  SpriteMachineName,
} from "./machines/table.js";
export {
  type Asset,
  type CType,
  type Part,
  type WriteAssetOptions,
  type WrittenAsset,
  writeAsset,
} from "./output/index.js";
export type { Colour } from "./palette/colour.js";
export type { Matching } from "./palette/matcher.js";
export type { Palette } from "./palette/picture-colours.js";
export type { Animation, AnimationInput } from "./picture/animation.js";
export { writeBmp } from "./picture/files/bmp-write.js";
export type { TiledMap } from "./picture/files/tiled/map.js";
export { type CanvasImage, createImage, type Image, type ImageInput } from "./picture/image.js";
export { readFarbfeld, writeFarbfeld } from "./picture/in-memory.js";
export type { Rgba } from "./picture/rgba.js";
export type { Size } from "./picture/size.js";
export {
  type Dither,
  type DrawInksOptions,
  drawInks,
  type QuantizeOptions,
  quantize,
} from "./quantize/index.js";
export {
  type DecodeScreenOptions,
  decodeScreen,
  type EncodedScreen,
  type EncodeScreenOptions,
  type EncodeScreensOptions,
  encodeScreen,
  encodeScreens,
  type ScreenAssetOptions,
  type ScreenAssetsOptions,
  type ScreenFiles,
  type ScreenOptions,
  screenAsset,
  screenAssets,
} from "./screens/index.js";
export {
  drawSprite,
  type SpriteAsset,
  type SpriteOptions,
  type SpritePicture,
  spriteAsset,
} from "./sprites/index.js";
