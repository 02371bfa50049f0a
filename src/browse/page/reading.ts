import type { Format } from "../../codec/format.js";
import { isPlaneMap } from "../../codec/formats/plane-map.js";
import { type Ordering, settle } from "../../codec/options.js";
import { findFormat } from "../../machines/formats.js";
import type { Size } from "../../picture/size.js";
import { Grid } from "./grid.js";
import type { View } from "./view.js";

/**
 * How a view reads bytes. What its format has no use for is left out here but stays in the view,
 * so that flipping through the formats loses nothing.
 */
export interface Reading extends Ordering {
  readonly format: Format;
  readonly tile?: Size;
  /** Absent for direct colour. */
  readonly depth?: number;
  /** Whether it stores nothing but palette indices. */
  readonly isIndexed: boolean;
  /** Whether its tiles can be taken in blocks or by columns. */
  readonly hasOrder: boolean;
  readonly grid: Grid;
}

export function readingOf(view: View): Reading {
  const tile = isPlaneMap(view.format) ? view.tile : undefined;
  const format = findFormat(view.format, tile);
  const depth = format.depths.find((bits) => bits === view.depth) ?? format.depths.at(0);
  const packer = format.packer({ ...settle({ format, depth }), width: view.width });
  const isIndexed = packer.takes === "indices";
  const hasOrder =
    isIndexed &&
    (packer.layout === "sheet" || (packer.layout === "rows" && packer.tile.height > 1));
  const order = hasOrder ? { block: view.block, columns: view.columns } : {};
  const grid = new Grid(format.name, packer, view.width, order);
  return { format, tile, depth, isIndexed, hasOrder, ...order, grid };
}
