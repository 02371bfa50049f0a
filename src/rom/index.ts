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
export { findRomMachine, ROM_MACHINES, type RomHeader, readRomHeader } from "./header.js";
export type { PartPlace } from "./part.js";
export {
  type Change,
  checkNoLanguage,
  type Patched,
  type PatchOptions,
  PLACE_OPTIONS,
  patch,
  patchBytes,
  patching,
} from "./patch.js";
export {
  decodeRomScreen,
  PART_PLACES,
  type RomScreenOptions,
  readRomScreen,
} from "./screen.js";
