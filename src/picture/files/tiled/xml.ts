// Gives Tiled's XML files the shape of their JSON twins, so that one reader serves both.

import type { XmlElement } from "@rgrove/parse-xml";
import type { Reporter } from "../kind.js";

type Json = Record<string, unknown>;

const LAYER_TYPES = ["layer", "objectgroup", "imagelayer", "group"];

function children({ children }: XmlElement, ...names: string[]): XmlElement[] {
  return children.filter((node): node is XmlElement => "name" in node && names.includes(node.name));
}

function child(element: XmlElement, name: string): XmlElement | undefined {
  return children(element, name)[0];
}

function propertiesOf(element: XmlElement): Json[] {
  return children(element, "properties")
    .flatMap((list) => children(list, "property"))
    .map((property) => {
      const { type, value = property.text } = property.attributes;
      return { ...property.attributes, value: type === "class" ? propertiesOf(property) : value };
    });
}

function plain(element: XmlElement): Json {
  return { ...element.attributes, properties: propertiesOf(element) };
}

function object(element: XmlElement): Json {
  const points = children(element, "polygon", "polyline")[0]?.attributes.points;
  const pairs = points?.match(/\S+/g)?.map((pair) => pair.split(","));
  return { ...plain(element), polygon: pairs?.map(([x, y]) => ({ x, y })) };
}

function withImage(element: XmlElement): Json {
  const image = child(element, "image");
  return {
    ...plain(element),
    image: image?.attributes.source,
    transparentcolor: image?.attributes.trans,
    imagedata: image && child(image, "data")?.text,
  };
}

function tileset(element: XmlElement): Json {
  return {
    ...withImage(element),
    tileoffset: child(element, "tileoffset")?.attributes,
    tiles: children(element, "tile").map(withImage),
  };
}

function cells(data: XmlElement): Json {
  const { encoding, compression } = data.attributes;
  if (encoding !== undefined) return { encoding, compression, data: data.text };
  return { data: children(data, "tile").map(({ attributes }) => attributes.gid ?? 0) };
}

function layer(element: XmlElement): Json {
  const data = child(element, "data");
  return {
    ...withImage(element),
    ...(data && cells(data)),
    type: element.name === "layer" ? "tilelayer" : element.name,
    objects: children(element, "object").map(object),
    layers: children(element, ...LAYER_TYPES).map(layer),
  };
}

function document(root: XmlElement): Json {
  const type = root.name;
  const tilesets = children(root, "tileset").map(tileset);
  if (type === "tileset") return { ...tileset(root), type };
  if (type === "template")
    return { type, tileset: tilesets[0], object: children(root, "object").map(object)[0] };
  return { ...plain(root), type, tilesets, layers: children(root, ...LAYER_TYPES).map(layer) };
}

/**
 * A map, a tileset or a template. The parser reads no DTD and knows only XML's own five entities, so
 * a file can neither load another nor grow as it is read.
 */
export function jsonOfXml(text: string, { damaged }: Reporter): Json {
  // Loaded on use, so that only a run that meets a map waits for it.
  const { parseXml, XmlError } = require("@rgrove/parse-xml") as typeof import("@rgrove/parse-xml");
  try {
    // Blank lines may not come before the declaration, but they would count in an error's line.
    const { root } = parseXml(text.replace(/^\s*<\?xml\s[^>]*>/, (all) => all.replace(/.+/g, "")));
    return root ? document(root) : {};
  } catch (error) {
    if (error instanceof RangeError) damaged("its elements are nested too deeply");
    if (!(error instanceof XmlError)) throw error;
    const [first] = error.message.split("\n");
    const reason = first.replace(/ \(line \d+, column \d+\)$/, "").slice(0, 80);
    return damaged(`line ${error.line}: ${reason[0].toLowerCase()}${reason.slice(1)}`);
  }
}
