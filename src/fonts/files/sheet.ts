// A font that was drawn as a picture: a sheet of cells, with one character in each.

import { fail } from "../../io/error.js";
import { plural } from "../../io/text.js";
import { option, type Warn } from "../../io/wording.js";
import type { Image } from "../../picture/image.js";
import { FULL, OPAQUE } from "../../picture/rgba.js";
import { formatSize, type Size } from "../../picture/size.js";
import { coverageOf } from "../bits.js";
import { type Face, type Glyph, trimmed } from "../font.js";

export interface SheetLayout {
  readonly cell: Size;
  /** The rows of a cell that lie above the baseline. */
  readonly baseline?: number;
  /** The blank columns that follow each glyph. */
  readonly spacing?: number;
  readonly monospace?: boolean;
}

/** Red, green and blue of the commonest colour on the edges of the cells, where ink is rarest. */
function paperOf({ width, height, data }: Image, cell: Size): number[] {
  const counts = new Map<number, number>();
  let [most, paper] = [0, 0];
  for (let y = 0; y < height; y++) {
    const isEdge = (y + 1) % cell.height < 2;
    for (let x = 0; x < width; x++) {
      if (!isEdge && (x + 1) % cell.width > 1) continue;
      const at = (y * width + x) * 4;
      const colour = (data[at] * 65536 + data[at + 1]) * 65536 + data[at + 2];
      const count = (counts.get(colour) ?? 0) + 1;
      counts.set(colour, count);
      if (count > most) [most, paper] = [count, at];
    }
  }
  return Array.from(data.subarray(paper, paper + 3));
}

/** Each pixel's ink, from 0 to 255: its alpha or, in an opaque picture, how unlike the paper it is. */
function inkOf(image: Image, cell: Size): Uint8Array {
  const { data } = image;
  const ink = new Uint8Array(data.length / 4);
  if (ink.some((_, i) => data[i * 4 + 3] < OPAQUE))
    return ink.map((_, i) => Math.round((data[i * 4 + 3] * 255) / FULL));
  const paper = paperOf(image, cell);
  const contrast = (i: number): number =>
    paper.reduce((sum, level, channel) => sum + Math.abs(data[i * 4 + channel] - level), 0);
  const strongest = ink.reduce((most, _, i) => Math.max(most, contrast(i)), 1);
  return ink.map((_, i) => Math.round((contrast(i) * 255) / strongest));
}

/** The cells in reading order, each with the ink that `depth` bits keep, and trimmed. */
function cutCells(image: Image, layout: SheetLayout, depth: number): Glyph[] {
  const { cell, baseline = cell.height } = layout;
  if (image.width % cell.width !== 0 || image.height % cell.height !== 0) {
    fail(
      "read",
      `the picture is ${formatSize(image)}, which is not a whole number of ${formatSize(cell)} cells; crop it, or change ${option("cell")}`,
    );
  }
  const ink = inkOf(image, cell).map((level) => coverageOf(level >> (8 - depth), depth));
  const cells: Glyph[] = [];
  for (let y = 0; y < image.height; y += cell.height) {
    for (let x = 0; x < image.width; x += cell.width) {
      const coverage = new Uint8Array(cell.width * cell.height);
      for (let row = 0; row < cell.height; row++) {
        const start = (y + row) * image.width + x;
        coverage.set(ink.subarray(start, start + cell.width), row * cell.width);
      }
      cells.push(trimmed({ ...cell, left: 0, top: baseline, advance: cell.width, coverage }));
    }
  }
  return cells;
}

/** The font whose characters, `codes`, are in the cells of a picture in that order. */
export function openSheet(
  image: Image,
  layout: SheetLayout,
  codes: readonly number[],
  depth: number,
  warn: Warn,
): Face {
  const { cell, baseline = cell.height, spacing = 1, monospace } = layout;
  const cells = cutCells(image, layout, depth);
  const unnamed = cells.slice(codes.length).filter(({ width }) => width > 0).length;
  if (unnamed > 0) {
    warn(
      `the picture has ${plural(unnamed, "more glyph")} after the cells of its ${plural(codes.length, "character")}; list every cell with ${option("range")} or ${option("chars")}`,
    );
  }
  const glyphs = new Map<number, Glyph>();
  for (const [i, glyph] of cells.slice(0, codes.length).entries()) {
    const isBlank = glyph.width === 0;
    if (glyphs.has(codes[i]) || (isBlank && !/\p{Zs}/u.test(String.fromCodePoint(codes[i]))))
      continue;
    const advance = isBlank ? Math.ceil(cell.width / 2) : glyph.width + spacing;
    glyphs.set(codes[i], monospace ? glyph : { ...glyph, left: 0, advance });
  }
  return {
    metrics: {
      size: cell.height,
      lineHeight: cell.height,
      ascent: baseline,
      underlinePosition: -1,
      underlineThickness: 1,
    },
    notice: "",
    isScalable: false,
    glyph: (code) => glyphs.get(code),
    kerning: () => [],
  };
}
