export {
  DECODE_LVGL_OPTIONS,
  type DecodeLvglOptions,
  decodeLvgl,
  isBinOfWrongLength,
} from "./decode.js";
export {
  type EncodeLvglOptions,
  encodeLvgl,
  LVGL_OPTIONS,
  type LvglOptions,
  lvglAsset,
  lvglEncoding,
} from "./encode.js";
export { findLvglFormat, type LvglFormatName } from "./formats.js";
