// Which bytes a view takes: those to draw, and those that the commands name.

import { fail } from "../../io/error.js";
import { hex } from "../../io/numbers.js";
import { plural } from "../../io/text.js";
import type { Rgba } from "../../picture/rgba.js";
import type { HeldFile } from "./file.js";
import type { Grid, Range } from "./grid.js";
import type { ChosenPalette } from "./palette.js";
import type { Reading } from "./reading.js";
import type { View } from "./view.js";

/** Bytes to decode. They start at `start` of the file, or of the data that a stream unpacks to. */
export interface Part {
  readonly start: number;
  readonly data: Uint8Array;
}

export interface Scene {
  readonly reading: Reading;
  /** Absent for greys. */
  readonly palette?: { readonly place: ChosenPalette; readonly colours: readonly Rgba[] };
  readonly compress: string | undefined;
  readonly shown: Part;
  /** What the commands take of the file, and the data there: a stream, the selection or the view. */
  readonly taken: Range & Part;
  readonly isSelection: boolean;
}

type Parts = Pick<Scene, "shown" | "taken" | "isSelection">;

function checkInside({ name, bytes }: HeldFile, what: string, offset: number): void {
  if (bytes.length === 0) fail("read", `${name} is empty; open another file, or drop one here`);
  if (offset < bytes.length) return;
  fail(
    "usage",
    `${what} ${hex(offset)} is past the end of ${name}, which has ${plural(bytes.length, "byte")}; give up to ${hex(bytes.length - 1)}`,
  );
}

function rawParts(view: View, file: HeldFile, grid: Grid, rows: number): Parts {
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
  { rowBytes, planes }: Grid,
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
  reading: Reading,
  palette: Scene["palette"],
  file: HeldFile,
  rows: number,
): Scene {
  const { compress } = view;
  const { grid } = reading;
  checkInside(file, "the offset", view.offset);
  const parts =
    compress === undefined
      ? rawParts(view, file, grid, rows)
      : streamParts(view, compress, file, grid, rows);
  return { reading, palette, compress, ...parts };
}

/** Says so if the commands would not give the picture that the page seems to show. */
export function differenceIn({
  reading,
  shown,
  taken,
  compress,
  isSelection,
}: Scene): string | undefined {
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
