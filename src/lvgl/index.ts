export { type DecodeLvglOptions, decodeLvgl } from "./decode.js";
export { type EncodeLvglOptions, encodeLvgl, lvglEncoding } from "./encode.js";
export { findLvglFormat } from "./formats.js";
