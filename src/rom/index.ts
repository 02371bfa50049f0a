export { addressesOf } from "./addresses.js";
export { repairChecksum } from "./checksum.js";
export { FORM_BYTES, type RomFile, romIn } from "./files/forms.js";
export { needsOpening, type OpenedRom, openRom, readRom } from "./files/open.js";
export { isZip, zippedRom } from "./files/zip.js";
export {
  FIND_OPTIONS,
  type FindOptions,
  findGraphics,
  MAX_SEARCHED_MIB,
} from "./find/find.js";
export { PaletteFinder } from "./find/palettes/finder.js";
export type { Place, Region } from "./find/region.js";
export {
  decodeRegion,
  drawRegions,
  fileNameFor,
  regionsAsCommands,
  regionsAsJson,
} from "./find/report.js";
export { findGraphicsInThreads } from "./find/threads.js";
export { findRomMachine, ROM_MACHINES, type RomHeader, readRomHeader } from "./header.js";
export { MOVE_OPTIONS, type Move } from "./move.js";
export type { Change, PartPlace } from "./part.js";
export { readPart } from "./part.js";
export {
  checkNoLanguage,
  type Patched,
  type PatchOptions,
  PLACE_OPTIONS,
  patch,
  patchBytes,
  patching,
} from "./patch.js";
export {
  PALETTE_PLACE_OPTIONS,
  type PatchPaletteOptions,
  palettePatching,
  patchPalette,
} from "./patch-palette.js";
export {
  IN_PLACE_OPTIONS,
  PATCH_SCREEN_OPTIONS,
  type PatchedScreen,
  type PatchScreenOptions,
  patchScreen,
  screenPatching,
} from "./patch-screen.js";
export { findPatchKind, type PatchKind, patchKindNamed, patchKindOf } from "./patches/kinds.js";
export {
  applyPatch,
  MAKE_PATCH_OPTIONS,
  type MakePatchOptions,
  makePatch,
  patchBetween,
  withPatch,
} from "./patches/library.js";
export { rewriteParts } from "./rewrite.js";
export {
  decodeRomScreen,
  PART_PLACES,
  type RomScreenOptions,
  readRomScreen,
} from "./screen.js";
export {
  type FoundScreen,
  findScreenshot,
  type ScreenshotOptions,
  type ScreenshotParts,
} from "./screenshot/find.js";
export { doubtsOf, partsAsCommands } from "./screenshot/report.js";
export type { FoundTiles } from "./screenshot/tiles.js";
