// A font that was drawn as a picture: a sheet of cells, with one character in each.

import { fail } from "../../io/error.js";
import { plural } from "../../io/text.js";
import { option, type Warn } from "../../io/wording.js";
import type { Image } from "../../picture/image.js";
import { FULL } from "../../picture/rgba.js";
import { formatSize, type Size } from "../../picture/size.js";
import { coverageOf } from "../bits.js";
import { type Face, type Glyph, trimmed } from "../font.js";

const SPACE = 0x20;

/** Enough for a sheet of all the codes of 16 bits. */
const MAX_CELLS = 2 ** 16;

interface Point {
  readonly x: number;
  readonly y: number;
}

export interface SheetLayout {
  readonly cell: Size;
  /** The rows of a cell that lie above the baseline. */
  readonly baseline?: number;
  /** The blank columns that follow each glyph. */
  readonly spacing?: number;
  readonly monospace?: boolean;
}

/** Stands for every colour that is wholly transparent. Any other is 16 bits each of red, green and blue. */
const CLEAR = -1;
const CHANNELS = [2 ** 32, 2 ** 16, 1];

function levelsOf(colour: number): number[] {
  return CHANNELS.map((unit) => Math.floor(colour / unit) % 65536);
}

/** The colours of the same part of each of `cells`, the commonest first. */
function coloursIn({ width, data }: Image, cells: readonly Point[], part: Point & Size): number[] {
  const counts = new Map<number, number>();
  for (const cell of cells) {
    for (let y = cell.y + part.y; y < cell.y + part.y + part.height; y++) {
      for (let x = cell.x + part.x; x < cell.x + part.x + part.width; x++) {
        const at = (y * width + x) * 4;
        const rgb = (data[at] * 65536 + data[at + 1]) * 65536 + data[at + 2];
        const colour = data[at + 3] === 0 ? CLEAR : rgb;
        counts.set(colour, (counts.get(colour) ?? 0) + 1);
      }
    }
  }
  return [...counts.keys()].sort((a, b) => (counts.get(b) as number) - (counts.get(a) as number));
}

/** The colour behind the glyphs in `cells`. It is not simply the commonest, as small glyphs are mostly ink. */
function paperOf(
  image: Image,
  cell: Size,
  cells: readonly Point[],
  space: number,
  warn: Warn,
): number {
  const whole = { x: 0, y: 0, ...cell };
  if (cells[space]) return coloursIn(image, [cells[space]], whole)[0];
  const colours = coloursIn(image, cells, whole);
  if (colours.includes(CLEAR)) return CLEAR;
  const sides = [
    ...[0, cell.width - 1].map((x) => ({ ...whole, x, width: 1 })),
    ...[0, cell.height - 1].map((y) => ({ ...whole, y, height: 1 })),
  ];
  const gaps = sides
    .map((side) => coloursIn(image, cells, side))
    .filter(({ length }) => length === 1);
  if (new Set(gaps.flat()).size === 1) return gaps[0][0];
  warn(
    "no gap between the glyphs shows the paper, so the lightest colour is taken for it; to be sure, make the paper transparent",
  );
  const lightness = (colour: number): number =>
    levelsOf(colour).reduce((sum, level) => sum + level);
  return colours.reduce((best, colour) => (lightness(colour) > lightness(best) ? colour : best));
}

/** Each pixel's ink, from 0 to 255: how opaque it is and, on paper of a colour, how unlike that. */
function inkOf({ data }: Image, paper: number): Uint8Array {
  const ink = new Uint8Array(data.length / 4);
  const opacity = (i: number): number => data[i * 4 + 3] / FULL;
  if (paper === CLEAR) return ink.map((_, i) => Math.round(opacity(i) * 255));
  const levels = levelsOf(paper);
  const contrast = (i: number): number =>
    opacity(i) *
    levels.reduce((sum, level, channel) => sum + Math.abs(data[i * 4 + channel] - level), 0);
  const strongest = ink.reduce((most, _, i) => Math.max(most, contrast(i)), 1);
  return ink.map((_, i) => Math.round((contrast(i) * 255) / strongest));
}

/** The top left corner of each cell, in reading order. */
function cornersOf(image: Size, cell: Size): Point[] {
  const [columns, rows] = [image.width / cell.width, image.height / cell.height];
  if (!Number.isInteger(columns) || !Number.isInteger(rows)) {
    fail(
      "read",
      `the picture is ${formatSize(image)}, which is not a whole number of ${formatSize(cell)} cells; crop it, or change ${option("cell")}`,
    );
  }
  if (columns * rows > MAX_CELLS)
    fail("memory", `the picture has over ${MAX_CELLS} cells; crop it, or change ${option("cell")}`);
  return Array.from({ length: columns * rows }, (_, i) => ({
    x: (i % columns) * cell.width,
    y: Math.floor(i / columns) * cell.height,
  }));
}

/** The cells in reading order, each with the ink that `depth` bits keep, and trimmed. */
function cutCells(
  image: Image,
  layout: SheetLayout,
  codes: readonly number[],
  depth: number,
  warn: Warn,
): Glyph[] {
  const { cell, baseline = cell.height } = layout;
  const corners = cornersOf(image, cell);
  const paper = paperOf(image, cell, corners.slice(0, codes.length), codes.indexOf(SPACE), warn);
  const ink = inkOf(image, paper).map((level) => coverageOf(level >> (8 - depth), depth));
  return corners.map(({ x, y }) => {
    const coverage = new Uint8Array(cell.width * cell.height);
    for (let row = 0; row < cell.height; row++) {
      const start = (y + row) * image.width + x;
      coverage.set(ink.subarray(start, start + cell.width), row * cell.width);
    }
    return trimmed({ ...cell, left: 0, top: baseline, advance: cell.width, coverage });
  });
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
  const cells = cutCells(image, layout, codes, depth, warn);
  if (cells[codes.indexOf(SPACE)]?.width > 0) {
    warn(
      `the cell of the space has ink; check that ${option("range")} or ${option("chars")} lists the cells in order`,
    );
  }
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
