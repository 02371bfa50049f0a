// The path from a map's file to a `TiledMap`: choose the layers, then load what they use.

import { fail } from "../../../io/error.js";
import { plural, quote } from "../../../io/text.js";
import { option } from "../../../io/wording.js";
import { formatPosition } from "../../indexed.js";
import type { Reporter } from "../kind.js";
import { type Fields, parseDocument } from "./fields.js";
import { flattenLayers, type Layer, readCells } from "./layers.js";
import { GID_BITS, type TiledMap, type TileLayer, type Tileset, tileOf, tilesetOf } from "./map.js";
import { readObjects } from "./objects.js";
import type { References } from "./references.js";
import { type ListedTileset, listedTileset, loadTileset } from "./tilesets.js";

interface MapChoice {
  /** The names of layers or groups. With none, the visible layers are read. */
  readonly layers: readonly string[];
  readonly hasObjects: boolean;
}

function checkIsPlainGrid(map: Fields): void {
  const { name } = map.report;
  const orientation = map.text("orientation", "orthogonal");
  if (orientation !== "orthogonal") {
    fail(
      "read",
      `${name} is a Tiled map whose orientation is ${quote(orientation)}, and only orthogonal ones are read; in Tiled, use Export As Image`,
    );
  }
  if (map.flag("infinite", false))
    fail("read", `${name} is an infinite Tiled map; in Tiled's Map Properties, turn Infinite off`);
}

function chooseTileLayers(
  all: readonly Layer[],
  wanted: readonly string[],
  report: Reporter,
): Layer[] {
  const { name, warn } = report;
  const chosen = all.filter((layer) => (wanted.length > 0 ? layer.isNamed : layer.isVisible));
  const tileLayers = chosen.filter(({ type }) => type === "tilelayer");
  if (tileLayers.length === 0) {
    const others = all.filter(({ type }) => type === "tilelayer");
    const fact = `${name} has no ${wanted.length > 0 ? "tile layer among those chosen" : "visible tile layer"}`;
    const wayOut =
      others.length > 0
        ? `name one with ${option("layer")}, such as ${quote(others[0].name)}`
        : "add one";
    fail("read", `${fact}; ${wayOut}`);
  }
  const blended = tileLayers.find(({ mode }) => mode !== "normal");
  if (blended) {
    fail(
      "read",
      `${name} draws its layer ${quote(blended.name)} in the blend mode ${quote(blended.mode)}; set that to Normal, or choose others with ${option("layer")}`,
    );
  }
  const image = chosen.find(({ type, fields }) => type === "imagelayer" && fields.text("image"));
  if (image) {
    warn(
      `the image layer ${quote(image.name)} of ${name} is not drawn; hide it, or choose tile layers with ${option("layer")}`,
    );
  }
  return tileLayers;
}

/** To name only tile layers is not to turn the objects away. */
function chooseObjectLayers(all: readonly Layer[]): Layer[] {
  const layers = all.filter(({ type }) => type === "objectgroup");
  const named = layers.filter(({ isNamed }) => isNamed);
  return named.length > 0 ? named : layers.filter(({ isVisible }) => isVisible);
}

function tilesetsInUse(
  listed: readonly ListedTileset[],
  layers: readonly TileLayer[],
): ListedTileset[] {
  const used = new Set<ListedTileset | undefined>();
  for (const { cells } of layers)
    for (let i = 0; i < cells.length; i++) used.add(tilesetOf(listed, cells[i]));
  return listed.filter((tileset) => used.has(tileset));
}

/** Refuses a cell whose tile does not exist, as after a tileset's picture has been made smaller. */
function checkCells({ columns, layers, tilesets }: TiledMap, report: Reporter): void {
  for (const { name, cells } of layers) {
    const at = cells.findIndex((cell) => (cell & GID_BITS) !== 0 && !tileOf(tilesets, cell));
    if (at < 0) continue;
    const [gid, tileset] = [cells[at] & GID_BITS, tilesetOf(tilesets, cells[at])];
    const problem = tileset
      ? `tile ${gid - tileset.firstGid}, which is not among the ${plural(tileset.tiles.filter(Boolean).length, "tile")} of the tileset ${quote(tileset.name)}`
      : `the tile number ${gid}, which is in no tileset`;
    fail(
      "read",
      `in ${report.name}, cell ${formatPosition(at, columns)} of the layer ${quote(name)} has ${problem}; check the tileset's picture, or draw the cell again`,
    );
  }
}

/** Reads the map in `bytes`, whose references start from `folder`. */
export async function readMap(
  bytes: Uint8Array,
  folder: string,
  choice: MapChoice,
  references: References,
  report: Reporter,
): Promise<TiledMap> {
  const fields = parseDocument(bytes, "map", report);
  const file = { fields, folder };
  checkIsPlainGrid(fields);
  const [columns, rows] = [fields.count("width", 1), fields.count("height", 1)];
  const cell = { width: fields.count("tilewidth", 1), height: fields.count("tileheight", 1) };
  const order = fields.text("renderorder", "right-down");
  const startsAt = { right: order.startsWith("left"), bottom: order.endsWith("up") };

  const all = flattenLayers(fields, choice.layers);
  const layers = chooseTileLayers(all, choice.layers, report).map((layer): TileLayer => {
    references.count("layers", 1);
    references.count("cells", columns * rows);
    const { name, offset, tint } = layer;
    return { name, offset, tint, cells: readCells(layer, columns * rows) };
  });

  const listed: ListedTileset[] = fields
    .list("tilesets", "a tileset")
    .map((entry) => listedTileset(entry, file, references))
    .sort((a, b) => a.firstGid - b.firstGid);
  const tilesets: Tileset[] = [];
  for (const one of tilesetsInUse(listed, layers))
    tilesets.push(await loadTileset(one, cell, references));

  const objects = choice.hasObjects
    ? readObjects(chooseObjectLayers(all), file, listed, references)
    : [];
  const map = { columns, rows, cell, startsAt, tilesets, layers, objects };
  checkCells(map, report);
  return map;
}
