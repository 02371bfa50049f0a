export { decodeRegion, drawRegions } from "./find/draw.js";
export { FIND_OPTIONS, type FindOptions, findGraphics, MAX_SEARCHED_MIB } from "./find/find.js";
export type { Region } from "./find/region.js";
export { fileNameFor, regionsAsCommands, regionsAsJson } from "./find/report.js";
export { findRomMachine, ROM_MACHINES, type RomHeader, readRomHeader } from "./header.js";
export { type Patched, type PatchOptions, patch, patching } from "./patch.js";
