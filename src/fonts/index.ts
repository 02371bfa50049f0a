// Fonts.
//
//   font files, or a picture of cells → faces → one font → a library's format, or a picture
//               files/                       merge.ts        formats/            draw.ts
//
// A character has a code, and a glyph is its pixels and metrics. A face is one file's glyphs at one
// size. A font is the glyphs that were asked for, from one face or several.

export { unicodeText } from "./characters.js";
export {
  FONT_OPTIONS,
  FONT_PREVIEW_OPTIONS,
  type FontFormatName,
  type FontOptions,
  type FontPreviewOptions,
  findFontFormat,
  fontAsset,
  fontEncoding,
  previewFont,
} from "./encode.js";
export { MAX_FONT_MIB } from "./files/open.js";
export type { FontInput, FontSource } from "./merge.js";
export { DRAW_FONT_OPTIONS, type DrawFontOptions, drawFont, fontDrawing } from "./picture.js";
