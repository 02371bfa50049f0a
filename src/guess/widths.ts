// The model is too slow to run at every width, so this quick measure makes a shortlist. At the
// right width, an edge between two colours tends to continue in the row above.

import type { Size } from "../picture/size.js";
import type { CandidateFormat } from "./candidates.js";

const MAX_WIDTH = 2048;
const MIN_ROWS = 4;
const SAMPLES = 1024;
const SHORTLIST = 8;

/** Row `y` of every cell, end to end. */
function rowOfCells(cells: Uint16Array, { width, height }: Size, y: number): Uint16Array {
  if (height === 1) return cells;
  const row = new Uint16Array(cells.length / height);
  for (let from = y * width, to = 0; to < row.length; from += width * height) {
    for (let x = 0; x < width; x++) row[to++] = cells[from + x];
  }
  return row;
}

/** Places where the colour changes, spread evenly over all such places. */
function sampleEdges(row: Uint16Array): number[] {
  let total = 0;
  for (let i = 2; i < row.length - 1; i++) total += +(row[i] !== row[i - 1]);
  const edges: number[] = [];
  for (let i = 2, passed = 0; i < row.length - 1; i++) {
    passed += +(row[i] !== row[i - 1]);
    if (passed * Math.min(total, SAMPLES) > edges.length * total) edges.push(i);
  }
  return edges;
}

/** For each width in cells up to `most`, how well the tops of cells meet the cells above them. */
function continuity(cells: Uint16Array, cell: Size, most: number): Int32Array {
  const top = rowOfCells(cells, cell, 0);
  const bottom = rowOfCells(cells, cell, cell.height - 1);
  const step = cell.width;
  const sums = new Int32Array(most + 1);
  for (const edge of sampleEdges(top)) {
    const [a, b, c, d] = [top[edge - 2], top[edge - 1], top[edge], top[edge + 1]];
    for (let across = 1, i = edge - step; across <= most && i >= 2; across++, i -= step) {
      const alike =
        +(bottom[i - 2] === a) +
        +(bottom[i - 1] === b) +
        +(bottom[i] === c) +
        +(bottom[i + 1] === d);
      sums[across] += alike * alike;
    }
  }
  return sums;
}

/** The widths that a candidate may have, in pixels, narrowest first. There is always one. */
export function plausibleWidths(
  pixelCount: number,
  { cell, minWidth, maxWidth = MAX_WIDTH }: CandidateFormat,
): number[] {
  const most = Math.min(maxWidth, pixelCount / Math.max(MIN_ROWS, cell.height));
  const count = Math.max(0, Math.floor((most - minWidth) / cell.width)) + 1;
  return Array.from({ length: count }, (_, i) => minWidth + i * cell.width);
}

/** A shortlist of `widths`, likeliest first. `whole` are those that leave no partial row. */
export function likelyWidths(
  cells: Uint16Array,
  cell: Size,
  widths: readonly number[],
  whole: readonly number[],
): number[] {
  const sums = continuity(cells, cell, Math.max(...widths) / cell.width + 1);
  const at = (width: number, shift = 0): number => sums[width / cell.width + shift];
  const curvature = (width: number): number =>
    width === cell.width ? 0 : 2 * at(width) - at(width, -1) - at(width, 1);
  const by = (merit: (width: number) => number, from: readonly number[]): number[] =>
    from.toSorted((a, b) => merit(b) - merit(a));
  const peaks = widths.filter((width) => at(width) >= Math.max(at(width, -1), at(width, 1)));
  // Dithering makes a row unlike the one above it, so a sharp dip counts as well as a peak.
  const lists = [
    by(curvature, widths),
    by(at, whole),
    by(at, peaks),
    by((width) => Math.abs(curvature(width)), whole),
  ];
  const inTurn = Array.from({ length: SHORTLIST }, (_, i) =>
    lists.flatMap((list) => list[i] ?? []),
  );
  return [...new Set(inTurn.flat())].slice(0, SHORTLIST);
}
