// build.ts shows the whole path from pictures or Tiled maps to levels. The terms of this folder:
//
//   metatile  a rectangle of map entries, usually 2x2, that a level is put together from
//   grid      the level as the numbers of its metatiles
//   block     a rectangle of the grid that is stored in one piece, such as a room
//   stack     the tiles of a Tiled map's layers that show in one cell

import { atPlace, fail } from "../io/error.js";
import { readOptions } from "../io/options.js";
import { isTiledMap, type TiledMap } from "../picture/files/tiled/map.js";
import type { ImageInput } from "../picture/image.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { encodeLevels, type LevelAsset } from "./asset.js";
import type { LevelInput } from "./build.js";
import { LEVEL_OPTIONS, type LevelOptions } from "./options.js";
import { levelSettings } from "./settings.js";

export { encodeLevels, type LevelAsset } from "./asset.js";
export type { LevelInput } from "./build.js";
export { LEVEL_OPTIONS, type LevelOptions } from "./options.js";
export { drawLevel } from "./preview.js";
export { levelSettings } from "./settings.js";

function opened(level: ImageInput | TiledMap): LevelInput["picture"] {
  return isTiledMap(level) ? level : indexedReaderOf(level);
}

/** A picture, or a map from `readTiledMap`, as tiles, palettes, metatiles and a grid. */
export function levelAsset(level: ImageInput | TiledMap, options: LevelOptions): LevelAsset {
  const settings = levelSettings(readOptions(LEVEL_OPTIONS, options));
  return encodeLevels([{ picture: opened(level) }], false, settings)[0];
}

/** Levels by name that have one set of tiles, palettes and metatiles, in the asset `shared` of each. */
export function levelAssets(
  levels: ReadonlyMap<string, ImageInput | TiledMap>,
  options: LevelOptions,
): Map<string, LevelAsset> {
  const settings = levelSettings(readOptions(LEVEL_OPTIONS, options));
  if (!(levels instanceof Map) || levels.size === 0)
    fail("usage", "there are no levels; give a Map of one or more by name");
  const inputs = Array.from(levels, ([key, level]) => {
    const name = String(key);
    return { name, picture: atPlace(name, () => opened(level)) };
  });
  const assets = encodeLevels(inputs, true, settings);
  return new Map(Array.from(levels.keys(), (name, i) => [name, assets[i]]));
}
