export {
  DECODE_LVGL_OPTIONS,
  type DecodeLvglOptions,
  decodeLvgl,
  isBinOfWrongLength,
} from "./decode.js";
export {
  checkLvglOutput,
  type EncodeLvglOptions,
  encodeLvgl,
  LVGL_OPTIONS,
  type LvglOptions,
  lvglAsset,
  lvglEncoding,
} from "./encode.js";
export { findLvglFormats } from "./find-format.js";
export type { LvglFormatName } from "./formats.js";
