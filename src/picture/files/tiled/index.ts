// Maps from the Tiled editor, as a kind of picture. read.ts shows the whole path, and map.ts has the terms.

import type { Warn } from "../../../io/wording.js";
import type { PixelReader } from "../../reader.js";
import { type Kind, type Reading, type Reporter, reporterFor, startAsText } from "../kind.js";
import { drawMap } from "./draw.js";
import type { TiledMap } from "./map.js";
import { readMap } from "./read.js";
import { References } from "./references.js";

const MARK = String.raw`^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*`;
/** The declaration and comments, and then the outermost element or its DOCTYPE. */
const XML = new RegExp(
  String.raw`${MARK}(?:(?:<\?[^>]*>|<!--(?:[^-]|-[^-])*-->)\s*)*<(?:!DOCTYPE\s+)?(?:map|tileset)[\s>]`,
);
/** Tiled writes the keys of JSON in alphabetical order, and other programs in any. */
const JSON_KEY = new RegExp(
  String.raw`${MARK}\{[^]*"(?:compressionlevel|infinite|tiledversion|tile(?:sets|width|height|count)|imageheight|tilelayer|layers"\s*:\s*\[\s*\{[^]*"(?:data|objects|layers))"`,
);

/** A licence in a comment can be longer than other kinds' signatures. */
const PROLOG_BYTES = 1 << 15;

export const TILED_MAP: Pick<Kind, "name" | "noun"> = { name: "a Tiled map", noun: "Tiled map" };

export function isTiledFile(bytes: Uint8Array): boolean {
  const start = startAsText(bytes);
  const prolog = start.includes("<!--") ? startAsText(bytes, PROLOG_BYTES) : start;
  return XML.test(prolog) || JSON_KEY.test(start);
}

/** Decodes a file of any other kind. open.ts hands it in, since that imports this file. */
export type OpenOther = (bytes: Uint8Array, warn: Warn, name: string) => Promise<PixelReader>;

/** A picture has no use for objects, so only `hasObjects` reads them and the templates that they need. */
export function openMap(
  bytes: Uint8Array,
  report: Reporter,
  { layer = [], readFile }: Reading,
  openOther: OpenOther,
  hasObjects = false,
): Promise<TiledMap> {
  const { warn } = report;
  const references: References = new References(readFile, async (picture, name, folder) => {
    if (!isTiledFile(picture)) return openOther(picture, warn, name);
    const visible = { layers: [], hasObjects: false };
    const inner = reporterFor(TILED_MAP, name, warn);
    return drawMap(await readMap(picture, folder, visible, references, inner));
  });
  return readMap(bytes, ".", { layers: layer, hasObjects }, references, report);
}

export async function loadTiled(
  bytes: Uint8Array,
  report: Reporter,
  reading: Reading,
  openOther: OpenOther,
): Promise<PixelReader> {
  return drawMap(await openMap(bytes, report, reading, openOther));
}
