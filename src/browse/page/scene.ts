// What a view comes to: how bytes are read, which of them are drawn, and which the commands name.

import type { Format } from "../../codec/format.js";
import { isPlaneMap } from "../../codec/formats/plane-map.js";
import { contextFor, type Ordering } from "../../codec/options.js";
import { fail } from "../../io/error.js";
import { hex } from "../../io/numbers.js";
import { plural } from "../../io/text.js";
import { findFormat } from "../../machines/find.js";
import type { Rgba } from "../../picture/rgba.js";
import type { Size } from "../../picture/size.js";
import type { HeldFile } from "./file.js";
import { CellGrid, type Range } from "./grid.js";
import type { ChosenPalette } from "./palette.js";
import type { View } from "./view.js";

/**
 * How a view reads bytes. Fields that do not apply to its format are left out here. They stay in
 * the view, so that stepping through the formats loses nothing.
 */
export interface ViewReading extends Ordering {
  readonly format: Format;
  readonly tile?: Size;
  /** Absent for direct colour. */
  readonly depth?: number;
  /** Whether it stores nothing but palette indices. */
  readonly isIndexed: boolean;
  /** Whether its tiles can be taken in blocks or by columns. */
  readonly hasOrder: boolean;
  readonly grid: CellGrid;
}

export function readingOf(view: View): ViewReading {
  const tile = isPlaneMap(view.format) ? view.tile : undefined;
  const format = findFormat(view.format, tile);
  const depth = format.depths.find((bits) => bits === view.depth) ?? format.depths.at(0);
  const packer = format.packer(contextFor({ format, depth }, view.width));
  const isIndexed = packer.takes === "indices";
  const hasOrder =
    isIndexed &&
    (packer.layout === "sheet" || (packer.layout === "rows" && packer.tile.height > 1));
  const order = hasOrder ? { block: view.block, columns: view.columns } : {};
  const grid = new CellGrid(format.name, packer, view.width, order);
  return { format, tile, depth, isIndexed, hasOrder, ...order, grid };
}

/** Bytes to decode. They start at `start` of the file, or of the data that a stream unpacks to. */
export interface DataSlice {
  readonly start: number;
  readonly data: Uint8Array;
}

export interface ViewScene {
  readonly reading: ViewReading;
  /** Absent for greys. Colours of contrast have no place. */
  readonly palette?: { readonly place?: ChosenPalette; readonly colours: readonly Rgba[] };
  readonly compress: string | undefined;
  readonly shown: DataSlice;
  /** The range that the commands name, and its data: a stream, the selection, or what is on view. */
  readonly taken: Range & DataSlice;
  readonly isSelection: boolean;
}

type Parts = Pick<ViewScene, "shown" | "taken" | "isSelection">;

export function checkInside({ name, bytes }: HeldFile, what: string, offset: number): void {
  if (bytes.length === 0) fail("read", `${name} is empty; open another file, or drop one here`);
  if (offset < bytes.length) return;
  fail(
    "usage",
    `${what} ${hex(offset)} is past the end of ${name}, which has ${plural(bytes.length, "byte")}; give up to ${hex(bytes.length - 1)}`,
  );
}

function rawParts(view: View, file: HeldFile, grid: CellGrid, rows: number): Parts {
  const pageBytes = rows * grid.rowBytes;
  const { offset, start = offset, length = pageBytes } = view;
  checkInside(file, "the selection's start", start);
  const data = file.bytes.subarray(start, start + length);
  const taken = { start, length: data.length, data };
  const page = { start: offset, data: file.bytes.subarray(offset, offset + pageBytes) };
  const isSelection = (view.start ?? view.length) !== undefined;
  return { shown: grid.planes > 1 ? taken : page, taken, isSelection };
}

/** bit2ff has no offset within unpacked data, so a stream is only ever taken whole. */
function streamParts(
  view: View,
  method: string,
  file: HeldFile,
  { rowBytes, planes }: CellGrid,
  rows: number,
): Parts {
  const { data, used } = file.unpack(method, view.offset);
  if (data.length === 0) {
    fail("read", `the ${method} stream at ${hex(view.offset)} is empty; try another offset`);
  }
  const taken = { start: view.offset, length: used, data };
  if (planes > 1) return { shown: { start: 0, data }, taken, isSelection: false };
  const lastRow = Math.max(0, Math.ceil(data.length / rowBytes) - rows);
  const start = Math.min(view.row, lastRow) * rowBytes;
  const shown = { start, data: data.subarray(start, start + rows * rowBytes) };
  return { shown, taken, isSelection: false };
}

/** `rows` is how many of the grid's rows the window has room for. */
export function sceneOf(
  view: View,
  reading: ViewReading,
  palette: ViewScene["palette"],
  file: HeldFile,
  rows: number,
): ViewScene {
  const { compress } = view;
  const { grid } = reading;
  checkInside(file, "the offset", view.offset);
  const parts =
    compress === undefined
      ? rawParts(view, file, grid, rows)
      : streamParts(view, compress, file, grid, rows);
  return { reading, palette, compress, ...parts };
}

/** A warning, if the commands would not give the picture that the page shows. */
export function mismatchIn(scene: ViewScene): string | undefined {
  const { reading, shown, taken, compress, isSelection } = scene;
  const { columns, block, grid } = reading;
  const hasOtherColumns = columns && !block && shown.data.length !== taken.data.length;
  if (compress !== undefined && hasOtherColumns)
    return "the whole stream has longer columns than this part of it; zoom out to see them";
  if (!isSelection) return undefined;
  const distance = taken.start - shown.start;
  if (distance >= shown.data.length || distance + taken.length <= 0)
    return "the commands are for a selection that is not on view; Esc ends it";
  if (distance % grid.cellsAt([0, 0], grid.rowHeight).length !== 0)
    return "the selection starts inside a tile or block, so its picture is shifted; select it again";
  return hasOtherColumns ? "the selection's picture has columns of another height" : undefined;
}
