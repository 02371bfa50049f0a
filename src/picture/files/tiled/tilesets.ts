// Loads a map's tilesets, each only when a cell or an object needs it.

import { fail } from "../../../io/error.js";
import { plural, quote } from "../../../io/text.js";
import type { Image } from "../../image.js";
import type { Rgba } from "../../rgba.js";
import { formatSize, type Size } from "../../size.js";
import type { Fields } from "./fields.js";
import { fromBase64 } from "./layers.js";
import type { Point, Properties, Tile, Tileset } from "./map.js";
import type { References, TiledFile } from "./references.js";

const NO_PROPERTIES: Properties = new Map();

/** What a tileset's file says of it. Objects need only this, and not its pictures. */
export interface TilesetFile extends TiledFile {
  /** The tiles that have more to them than a place in the picture, by their numbers. */
  readonly tiles: ReadonlyMap<number, Fields>;
  propertiesOf(id: number): Properties;
}

/** A tileset as a map or a template lists it. */
export interface ListedTileset {
  readonly firstGid: number;
  open(): TilesetFile;
}

function describe(file: TiledFile): TilesetFile {
  const { fields } = file;
  // Before Tiled 1.2, JSON had the tiles and their properties in two objects, keyed by number.
  const old = Array.isArray(fields.raw("tiles")) ? undefined : fields.child("tiles", "a tileset");
  const oldProperties = fields.child("tileproperties", "a tileset");
  const tiles = new Map(
    old?.keys().map((id) => [Number(id) >>> 0, old.child(id, "a tile")] as const) ??
      fields.list("tiles", "a tile").map((tile) => [tile.count("id", 0), tile] as const),
  );
  const propertiesOf = (id: number): Properties =>
    oldProperties.has(String(id))
      ? oldProperties.properties(String(id))
      : (tiles.get(id)?.properties() ?? NO_PROPERTIES);
  return { ...file, tiles, propertiesOf };
}

/** One `entry` in the list of tilesets of the file `owner`. */
export function listedTileset(
  entry: Fields,
  owner: TiledFile,
  references: References,
): ListedTileset {
  let opened: TilesetFile | undefined;
  const open = (): TilesetFile => {
    opened ??= describe(
      entry.has("source")
        ? references.document(entry.text("source"), owner, "tileset")
        : { ...owner, fields: entry },
    );
    return opened;
  };
  return { firstGid: entry.count("firstgid", 1), open };
}

/** A copy of the picture in which a colour is transparent. */
function withoutColour(picture: Image, { r, g, b }: Rgba): Image {
  const isKey = (red: number, green: number, blue: number): boolean =>
    red >> 8 === r >> 8 && green >> 8 === g >> 8 && blue >> 8 === b >> 8;
  const data = picture.data.slice();
  for (let at = 0; at < data.length; at += 4)
    if (isKey(data[at], data[at + 1], data[at + 2])) data[at + 3] = 0;
  const palette = picture.palette?.map((one) =>
    isKey(one.r, one.g, one.b) ? { ...one, a: 0 } : one,
  );
  return { ...picture, data, ...(palette && { palette }) };
}

function hasPicture(fields: Fields): boolean {
  return fields.text("image") !== "" || fields.has("imagedata");
}

/** The picture of a tileset, or of one tile of a collection. */
async function pictureOf(fields: Fields, file: TiledFile, references: References): Promise<Image> {
  const picture = await (fields.has("imagedata")
    ? references.embeddedPicture(fromBase64(fields.text("imagedata"), "a picture", fields), file)
    : references.picture(fields.text("image"), file));
  const key = fields.colour("transparentcolor");
  if (!key) return picture;
  references.count("pixels", picture.width * picture.height);
  return withoutColour(picture, key);
}

type Place = Pick<Tile, "picture"> & Point & Size;

async function cutPicture(file: TilesetFile, references: References): Promise<Place[]> {
  const { fields } = file;
  const name = fields.text("name");
  const [width, height] = [fields.count("tilewidth", 1), fields.count("tileheight", 1)];
  const [margin, spacing] = [fields.count("margin", 0, 0), fields.count("spacing", 0, 0)];
  const picture = await pictureOf(fields, file, references);
  const fit = (side: number, tile: number): number =>
    Math.max(0, Math.floor((side - margin + spacing) / (tile + spacing)));
  const [columns, rows] = [fit(picture.width, width), fit(picture.height, height)];
  const saved = fields.count("columns", 0, 0);
  if (saved !== 0 && saved !== columns) {
    fields.report.warn(
      `the tileset ${quote(name)} was saved with ${plural(saved, "column")}, but its picture now has ${columns}, so its tiles have moved; open the map in Tiled, which offers to adjust them`,
    );
  }
  references.count("tiles", columns * rows);
  return Array.from({ length: columns * rows }, (_, id) => ({
    picture,
    x: margin + (id % columns) * (width + spacing),
    y: margin + Math.floor(id / columns) * (height + spacing),
    width,
    height,
  }));
}

async function collect(file: TilesetFile, references: References): Promise<(Place | undefined)[]> {
  const places: Place[] = [];
  for (const [id, tile] of file.tiles) {
    if (!hasPicture(tile)) continue;
    references.count("tiles", Math.max(0, id + 1 - places.length));
    const picture = await pictureOf(tile, file, references);
    const [x, y] = [tile.count("x", 0, 0), tile.count("y", 0, 0)];
    const width = tile.count("width", 0, picture.width);
    const height = tile.count("height", 0, picture.height);
    if (x + width > picture.width || y + height > picture.height)
      tile.report.damaged(`tile ${id} reaches outside its picture of ${formatSize(picture)}`);
    places[id] = { picture, x, y, width, height };
  }
  return Array.from(places);
}

/** A tileset with its pictures, for a map whose cells are of the size `cell`. */
export async function loadTileset(
  { firstGid, open }: ListedTileset,
  cell: Size,
  references: References,
): Promise<Tileset> {
  const file = open();
  const { fields } = file;
  const name = fields.text("name");
  const shift = fields.child("tileoffset", "a tile offset");
  const offset = { x: Math.round(shift.number("x", 0)), y: Math.round(shift.number("y", 0)) };
  const places = await (hasPicture(fields) ? cutPicture : collect)(file, references);
  const isOtherSize = (place?: Place): boolean => !!place && formatSize(place) !== formatSize(cell);
  if (fields.text("tilerendersize") === "grid" && places.some(isOtherSize)) {
    fail(
      "read",
      `the tileset ${quote(name)} has its tiles scaled to the map's grid; draw them at ${formatSize(cell)}, or set its Tile Render Size to Tile Size`,
    );
  }
  const tiles = places.map((place, id) => {
    const type = file.tiles.get(id)?.className() ?? "";
    return place && { ...place, offset, type, properties: file.propertiesOf(id) };
  });
  return { name, firstGid, tiles };
}
