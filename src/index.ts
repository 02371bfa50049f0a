// The public names of farbkit. Each is a promise to users, and is described in farbkit(3).

// TypeScript loads no ambient types unasked, and these declarations name Node's.
/// <reference types="node" preserve="true" />

export { type PageOptions, writeBrowsePage } from "./browse/index.js";
export {
  decode,
  decodeLvgl,
  encode,
  encodeLvgl,
  encodeScreen,
  readFarbfeld,
  writeBmp,
  writeFarbfeld,
  writePalette,
} from "./buffers.js";
export type { BuildOptions, BuildResult, JobReport } from "./build/index.js";
export { build } from "./cli/farbkit-build/library.js";
export { type PipelineOptions, runPipeline } from "./cli/farbkit-run/library.js";
export { runFilter } from "./cli/process.js";
export {
  type AnimationOptions,
  createDecodeStream,
  createEncodeStream,
  type PaletteOptions,
  type PictureOptions,
  readAnimation,
  readPalette,
  readPicture,
  readTiledMap,
  type TiledMapOptions,
} from "./convert/node.js";
export * from "./core.js";
export { type Filter, type FilterContext, type Flip, filters } from "./filters/index.js";
export {
  type DrawFontOptions,
  drawFont,
  type FontFormatName,
  type FontInput,
  type FontOptions,
  type FontPreviewOptions,
  fontAsset,
  previewFont,
} from "./fonts/index.js";
export { type Guess, type GuessOptions, guess } from "./guess/index.js";
export { EXIT_STATUS, fail } from "./io/error.js";
export type { RomMachineName } from "./machines/table.js";
export { type Coords, forEachPosition, pixelAt, pixelView, wrapCoords } from "./picture/coords.js";
export { writePng } from "./picture/files/png/write.js";
export type { PixelReader } from "./picture/reader.js";
export { clamp, fromUnit, toUnit, type UnitRgba } from "./picture/rgba.js";
export type { PixelWriter } from "./picture/writer.js";
export {
  applyPatch,
  decodeRomScreen,
  drawRegions,
  type FindOptions,
  type FoundScreen,
  type FoundTiles,
  findGraphicsInThreads as findGraphics,
  findScreenshot,
  type MakePatchOptions,
  type Move,
  makePatch,
  type OpenedRom,
  type PartPlace,
  type Patched,
  type PatchedScreen,
  type PatchOptions,
  type PatchPaletteOptions,
  type PatchScreenOptions,
  patch,
  patchPalette,
  patchScreen,
  type Region,
  type RomScreenOptions,
  readRom,
  type ScreenshotOptions,
  type ScreenshotParts,
} from "./rom/index.js";
export { type ViewOptions, view } from "./view/index.js";
