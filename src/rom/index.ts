export { type FindOptions, findGraphics } from "./find/find.js";
export type { Region } from "./find/region.js";
export { type RomHeader, readRomHeader } from "./header.js";
