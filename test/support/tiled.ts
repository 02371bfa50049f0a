// Writes Tiled's files from short descriptions, with no help from the code under test.

/** Tiled's flip bits, to add to a gid. */
export const [H, V, D] = [2 ** 31, 2 ** 30, 2 ** 29];

export function element(name, attributes = {}, ...inside) {
  const list = Object.entries(attributes).map(([key, value]) => ` ${key}="${value}"`);
  return `<${name}${list.join("")}>${inside.flat().join("\n")}</${name}>`;
}

export function properties(values) {
  const typeOf = (value) =>
    ({ boolean: "bool", string: "string" })[typeof value] ?? (value % 1 ? "float" : "int");
  const list = Object.entries(values).map(([name, value]) =>
    element("property", { name, type: typeOf(value), value }),
  );
  return element("properties", {}, list);
}

/** `rows` are lists of gids. */
export function layer(name, rows, attributes = {}) {
  const size = { width: rows[0].length, height: rows.length };
  const data = element("data", { encoding: "csv" }, rows.join(",\n"));
  return element("layer", { name, ...size, ...attributes }, data);
}

export function tileset(source, side, attributes = {}, ...inside) {
  const { trans, ...own } = attributes;
  const all = { firstgid: 1, name: "set", tilewidth: side, tileheight: side, ...own };
  return element("tileset", all, element("image", { source, ...(trans && { trans }) }), ...inside);
}

/** A map of `width` by `height` cells of `side` pixels. */
export function tmx([width, height, side, attributes], ...inside) {
  const all = { orientation: "orthogonal", width, height, tilewidth: side, tileheight: side };
  const map = element("map", { ...all, ...attributes }, ...inside);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${map}\n`;
}
