// A Tiled map as its tiles and cells, for a level. Any other use of a map gets its picture.

import { checkBytes, type Source } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { type OptionsOf, readOptions } from "../io/options.js";
import { type Warn, warnerOf } from "../io/wording.js";
import { isFarbfeld, readHeaderBytes } from "../picture/farbfeld.js";
import { REFERENCE_OPTIONS, type Reading, reporterFor } from "../picture/files/kind.js";
import { openBytes, openFarbfeld, readFile } from "../picture/files/open.js";
import { isTiledFile, openMap, TILED_MAP } from "../picture/files/tiled/index.js";
import type { TiledMap } from "../picture/files/tiled/map.js";
import type { PixelReader } from "../picture/reader.js";
import { checkSelectable, SELECTION_OPTIONS, selectionOf } from "../picture/selection.js";

const TILED_MAP_OPTIONS = { layer: SELECTION_OPTIONS.layer, ...REFERENCE_OPTIONS };
export interface TiledMapOptions extends OptionsOf<typeof TILED_MAP_OPTIONS> {}

function withObjects(
  bytes: Uint8Array,
  warn: Warn,
  name: string,
  reading: Reading,
): Promise<TiledMap> {
  checkSelectable(reading, `${name} is ${TILED_MAP.name}`, ["layer"]);
  return openMap(bytes, reporterFor(TILED_MAP, name, warn), reading, openBytes, true);
}

/** The tile layers, tilesets and objects of a .tmx or .tmj file, for `levelAsset`. */
export async function readTiledMap(
  bytes: Uint8Array,
  options: TiledMapOptions = {},
): Promise<TiledMap> {
  const checked = readOptions(TILED_MAP_OPTIONS, options);
  const file = checkBytes("the map's file", bytes);
  if (!isTiledFile(file)) fail("read", "the input is no Tiled map; give a picture to readPicture");
  const reading = { ...selectionOf(checked), readFile: checked.readFile };
  return withObjects(file, warnerOf(checked), "the input", reading);
}

/** The Tiled map in `source`, or a reader of any other picture. */
export async function openMapOrPicture(
  source: Source,
  warn: Warn,
  name: string,
  reading: Reading,
): Promise<TiledMap | PixelReader> {
  const header = readHeaderBytes(source);
  if (isFarbfeld(header)) {
    checkSelectable(reading, `${name} is farbfeld`);
    return openFarbfeld(source, name, header);
  }
  const bytes = readFile(source, name, header);
  return (isTiledFile(bytes) ? withObjects : openBytes)(bytes, warn, name, reading);
}
