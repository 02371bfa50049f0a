// Chooses among a map's layers, and decodes the cells of those that have tiles.

import { viewOf } from "../../../io/bytes.js";
import { fail } from "../../../io/error.js";
import { plural, quote } from "../../../io/text.js";
import { FULL, grey, type Rgba } from "../../rgba.js";
import { refuseUnknown } from "../../selection.js";
import { zlib } from "../png/zlib.js";
import { type Fields, MAX_DEPTH } from "./fields.js";
import { type Point, ROTATED_HEXAGON } from "./map.js";

/** A layer that is no group, with what its groups add to it. */
export interface Layer {
  readonly fields: Fields;
  readonly name: string;
  readonly type: string;
  readonly offset: Point;
  readonly tint: Rgba;
  /** It is visible, and so are its groups. */
  readonly isVisible: boolean;
  /** It was asked for by name, or it is visible in a group that was. */
  readonly isNamed: boolean;
  /** Its own blend mode, or else that of a group. */
  readonly mode: string;
}

type Inherited = Omit<Layer, "fields" | "name" | "type">;

const OUTERMOST: Inherited = {
  offset: { x: 0, y: 0 },
  tint: grey(FULL),
  isVisible: true,
  isNamed: false,
  mode: "normal",
};

function tintOf(fields: Fields, outer: Rgba): Rgba {
  const own = fields.colour("tintcolor") ?? grey(FULL);
  const opacity = Math.min(1, Math.max(0, fields.number("opacity", 1)));
  const [r, g, b, a] = (["r", "g", "b", "a"] as const).map((key) => (own[key] * outer[key]) / FULL);
  return { r, g, b, a: a * opacity };
}

/** All the layers from back to front. A name in `wanted` may be a path, such as `front/trees`. */
export function flattenLayers(map: Fields, wanted: readonly string[]): Layer[] {
  const layers: Layer[] = [];
  const found = new Set<string>();
  const names = new Set<string>();
  const visit = (group: Fields, outer: Inherited, prefix: string, depth: number): void => {
    if (depth > MAX_DEPTH) map.report.damaged("its groups are nested too deeply");
    for (const fields of group.list("layers", "a layer")) {
      const [name, type] = [fields.text("name"), fields.text("type")];
      const own = wanted.filter((one) => one === name || one === prefix + name);
      const [isVisible, mode] = [fields.flag("visible", true), fields.text("mode", "normal")];
      const inherited = {
        offset: {
          x: outer.offset.x + fields.number("offsetx", 0),
          y: outer.offset.y + fields.number("offsety", 0),
        },
        tint: tintOf(fields, outer.tint),
        isVisible: outer.isVisible && isVisible,
        isNamed: own.length > 0 || (outer.isNamed && isVisible),
        mode: mode === "normal" ? outer.mode : mode,
      };
      for (const one of own) found.add(one);
      names.add(name);
      if (type === "group") visit(fields, inherited, `${prefix}${name}/`, depth + 1);
      else layers.push({ ...inherited, fields, name, type });
    }
  };
  visit(map, OUTERMOST, "", 0);
  const missing = wanted.find((name) => !found.has(name));
  if (missing !== undefined) refuseUnknown("layer", missing, [...names], map.report.name);
  return layers;
}

/** The bytes of base64 text. Node's own decoder skips any character that it does not know. */
export function fromBase64(text: string, what: string, { report }: Fields): Uint8Array {
  if (/[^\sA-Za-z\d+/=]/.test(text)) report.damaged(`${what} is not base64`);
  return Buffer.from(text, "base64");
}

function unpack({ fields, name }: Layer, what: string, length: number): Uint8Array {
  const { report } = fields;
  const bytes = fromBase64(fields.text("data"), what, fields);
  const method = fields.text("compression");
  if (method === "") return bytes;
  if (method !== "gzip" && method !== "zlib") {
    fail(
      "read",
      `${report.name} has its layer ${quote(name)} compressed with ${quote(method)}; in Tiled's Map Properties, set Tile Layer Format to CSV, gzip or zlib`,
    );
  }
  try {
    return zlib().unzipSync(bytes, { maxOutputLength: length });
  } catch {
    return report.damaged(`${what} does not unpack to the map's size`);
  }
}

/** The `count` cells of a tile layer. */
export function readCells(layer: Layer, count: number): Uint32Array {
  const { fields } = layer;
  const { damaged } = fields.report;
  const what = `the layer ${quote(layer.name)}`;
  const checkCount = (found: number): void => {
    if (found !== count) damaged(`${what} has ${plural(found, "cell")}, and the map ${count}`);
  };
  const encoding = fields.text("encoding", "csv");
  if (encoding === "base64") {
    const view = viewOf(unpack(layer, what, count * 4));
    checkCount(view.byteLength / 4);
    return new Uint32Array(count).map((_, i) => view.getUint32(i * 4, true) & ~ROTATED_HEXAGON);
  }
  if (encoding !== "csv") damaged(`${what} has the encoding ${quote(encoding)}`);
  const data = fields.raw("data");
  const values = typeof data === "string" ? (data.match(/[^\s,]+/g) ?? []) : data;
  if (!Array.isArray(values)) return damaged(`${what} has no cells`);
  checkCount(values.length);
  return new Uint32Array(count).map((_, i) => {
    const given: unknown = values[i];
    const cell = typeof given === "string" && /^\d+$/.test(given) ? Number(given) : given;
    if (typeof cell === "number" && cell === cell >>> 0) return cell & ~ROTATED_HEXAGON;
    return damaged(`cell ${i} of ${what} is no tile's number`);
  });
}
