// Reads a map's objects. Each takes what it does not say itself from its template, and then its tile.

import type { Size } from "../../size.js";
import type { Fields } from "./fields.js";
import type { Layer } from "./layers.js";
import { GID_BITS, type MapObject, type Point, tilesetOf } from "./map.js";
import type { References, TiledFile } from "./references.js";
import { type ListedTileset, listedTileset } from "./tilesets.js";

type Box = Point & Size;

/** An object, and the tilesets that its gid counts in. */
interface Definition {
  readonly fields: Fields;
  readonly tilesets: readonly ListedTileset[];
  /** The box around the points of a polygon or a polyline, from the object's position. */
  readonly outline?: Box;
}

function boxAround(points: readonly Point[]): Box {
  const [[x, right], [y, bottom]] = (["x", "y"] as const).map((axis) =>
    [Math.min, Math.max].map((pick) =>
      points.reduce((best, point) => pick(best, point[axis]), points[0][axis]),
    ),
  );
  return { x, y, width: right - x, height: bottom - y };
}

/** The box around one that is turned clockwise about 0,0. */
function turned({ x, y, width, height }: Box, degrees: number): Box {
  const [sin, cos] = [Math.sin, Math.cos].map((of) => of((degrees * Math.PI) / 180));
  const corners = [x, x + width].flatMap((across) =>
    [y, y + height].map((down) => ({ x: across * cos - down * sin, y: across * sin + down * cos })),
  );
  return boxAround(corners);
}

function definitionOf(fields: Fields, tilesets: readonly ListedTileset[]): Definition {
  const points = ["polygon", "polyline"]
    .flatMap((key) => fields.list(key, "a point"))
    .map((point) => ({ x: point.number("x"), y: point.number("y") }));
  return { fields, tilesets, outline: points.length > 0 ? boxAround(points) : undefined };
}

/** The point of a tile that an object's position names, as shares of its width and height. */
function anchorOf(tileset: Fields): Point {
  const given = tileset.text("objectalignment", "unspecified");
  const alignment = given === "unspecified" ? "bottomleft" : given;
  const share = (start: string, end: string): number =>
    alignment.includes(start) ? 0 : alignment.includes(end) ? 1 : 0.5;
  return { x: share("left", "right"), y: share("top", "bottom") };
}

/** `definitions` are the object itself, and its template if it has one. */
function objectOf(definitions: readonly Definition[], offset: Point): MapObject {
  const [own] = definitions;
  const having = (key: string): Definition => definitions.find((one) => one.fields.has(key)) ?? own;
  const { fields: withGid, tilesets } = having("gid");
  const gid = withGid.count("gid", 0, 0) & GID_BITS;
  const listed = tilesetOf(tilesets, gid);
  const tileset = listed?.open();
  const id = gid - (listed?.firstGid ?? 0);
  const [width, height] = ["width", "height"].map((side) =>
    having(side).fields.number(side, tileset?.fields.number(`tile${side}`, 0) ?? 0),
  );
  const anchor = tileset ? anchorOf(tileset.fields) : { x: 0, y: 0 };
  const upright = { x: -anchor.x * width, y: -anchor.y * height, width, height };
  const box = turned(
    definitions.find(({ outline }) => outline)?.outline ?? upright,
    having("rotation").fields.number("rotation", 0),
  );
  const all = definitions.map(({ fields }) => fields);
  return {
    name: having("name").fields.text("name"),
    type: [...all, tileset?.tiles.get(id)].map((one) => one?.className()).find(Boolean) ?? "",
    tile: tileset && `${tileset.fields.text("name")}_${id}`,
    ...box,
    x: offset.x + own.fields.number("x", 0) + box.x,
    y: offset.y + own.fields.number("y", 0) + box.y,
    properties: new Map([
      ...(tileset?.propertiesOf(id) ?? []),
      ...all.reverse().flatMap((fields) => [...fields.properties()]),
    ]),
  };
}

/** The visible objects of these layers, in the order of the file. */
export function readObjects(
  layers: readonly Layer[],
  map: TiledFile,
  tilesets: readonly ListedTileset[],
  references: References,
): MapObject[] {
  const templates = new Map<string, Definition>();
  const templateAt = (source: string): Definition => {
    const known = templates.get(source);
    if (known) return known;
    const file = references.document(source, map, "template");
    const entries = file.fields.has("tileset") ? [file.fields.child("tileset", "a tileset")] : [];
    const template = definitionOf(
      file.fields.child("object", "an object"),
      entries.map((entry) => listedTileset(entry, file, references)),
    );
    templates.set(source, template);
    return template;
  };
  return layers.flatMap((layer) =>
    layer.fields.list("objects", "an object").flatMap((fields) => {
      const template = fields.has("template") ? [templateAt(fields.text("template"))] : [];
      const isVisible = fields.flag("visible", template[0]?.fields.flag("visible", true) ?? true);
      if (!isVisible) return [];
      const object = objectOf([definitionOf(fields, tilesets), ...template], layer.offset);
      references.count("properties", object.properties.size);
      return [object];
    }),
  );
}
