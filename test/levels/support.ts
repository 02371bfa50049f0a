import { folderWith } from "../support/folder.js";
import { indexedRows } from "../support/png.js";

export const GREYS = ["ffffff", "aaaaaa", "555555", "000000"];

/** Tiles side by side. Each is a function from x and y to an index, or one index for all of it. */
export function sheet(side, tiles, palette = GREYS) {
  const pixel = (tile, x, y) => (typeof tile === "function" ? tile(x, y) : tile);
  const rows = Array.from({ length: side }, (_, y) =>
    tiles.flatMap((tile) => Array.from({ length: side }, (_, x) => pixel(tile, x, y))),
  );
  return indexedRows(palette, rows);
}

/** A picture of 8x8 tiles, each all of the index that `rows` has for it. */
export function plainTiles(rows, palette = GREYS) {
  const widened = rows.map((row) => row.flatMap((index) => Array(8).fill(index)));
  return indexedRows(
    palette,
    widened.flatMap((row) => Array(8).fill(row)),
  );
}

/** As `folderWith`, and `level` gives what ff2level writes as JSON, with its parts as bytes. */
export function levelFolder(files) {
  const folder = folderWith(files);
  const level = (flags, input) => {
    const { parts, ...rest } = JSON.parse(folder.output(`ff2level ${flags} --to-json`, input));
    const bytes = Object.entries(parts).map(([name, hex]) => [name, [...Buffer.from(hex, "hex")]]);
    return { ...rest, parts: Object.fromEntries(bytes) };
  };
  return { ...folder, level };
}

/** Bytes as 16-bit words. */
export function words(bytes, order = "LE") {
  const buffer = Buffer.from(bytes);
  return Array.from({ length: bytes.length / 2 }, (_, i) => buffer[`readUInt16${order}`](i * 2));
}
