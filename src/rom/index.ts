export { type FindOptions, findGraphics } from "./find/find.js";
export type { Region } from "./find/region.js";
export { type RomHeader, readRomHeader } from "./header.js";
export { type Patched, type PatchOptions, patch, patching } from "./patch.js";
