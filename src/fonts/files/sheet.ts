// A font that was drawn as a picture: a sheet of cells, with one character in each.

import { fail } from "../../io/error.js";
import { plural } from "../../io/text.js";
import { option, type Warn } from "../../io/wording.js";
import type { Image } from "../../picture/image.js";
import { FULL } from "../../picture/rgba.js";
import { type Sheet, type SheetOptions, sheetOf } from "../../picture/sheet.js";
import type { Size } from "../../picture/size.js";
import { coverageOf } from "../bits.js";
import { type Face, type Glyph, trimmed } from "../font.js";

const SPACE = 0x20;

/** Enough for a sheet of all the codes of 16 bits. */
const MAX_CELLS = 2 ** 16;

export interface SheetLayout extends SheetOptions {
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

/** The colours of the cells, or of the same part of each, with the commonest first. */
function coloursIn(
  cells: readonly Image[],
  isInPart?: (x: number, y: number) => boolean,
): number[] {
  const counts = new Map<number, number>();
  for (const { width, data } of cells) {
    for (let i = 0, at = 0; at < data.length; i++, at += 4) {
      if (isInPart && !isInPart(i % width, Math.floor(i / width))) continue;
      const rgb = (data[at] * 65536 + data[at + 1]) * 65536 + data[at + 2];
      const colour = data[at + 3] === 0 ? CLEAR : rgb;
      counts.set(colour, (counts.get(colour) ?? 0) + 1);
    }
  }
  return [...counts].sort(([, a], [, b]) => b - a).map(([colour]) => colour);
}

/** The colour behind the glyphs. It is not simply the commonest, as small glyphs are mostly ink. */
function paperOf(cells: readonly Image[], space: Image | undefined, warn: Warn): number {
  if (space) return coloursIn([space])[0];
  const colours = coloursIn(cells);
  if (colours.includes(CLEAR)) return CLEAR;
  const [{ width, height }] = cells;
  const sides = [
    ...[0, width - 1].map((side) => coloursIn(cells, (x) => x === side)),
    ...[0, height - 1].map((side) => coloursIn(cells, (_, y) => y === side)),
  ];
  const gaps = sides.filter(({ length }) => length === 1);
  if (new Set(gaps.flat()).size === 1) return gaps[0][0];
  warn(
    "no blank side of the cells shows the paper, so the lightest colour is taken for it; to be sure, make the paper transparent",
  );
  const lightness = (colour: number): number =>
    levelsOf(colour).reduce((sum, level) => sum + level);
  return colours.reduce((best, colour) => (lightness(colour) > lightness(best) ? colour : best));
}

/** Each cell's ink, from 0 to 255: how opaque a pixel is and, on paper of a colour, how unlike that. */
function inkOf(cells: readonly Image[], paper: number): Uint8Array[] {
  const levels = levelsOf(paper);
  const strengthOf = ({ data }: Image, i: number): number => {
    const opacity = data[i * 4 + 3] / FULL;
    if (paper === CLEAR) return opacity;
    return (
      opacity *
      levels.reduce((sum, level, channel) => sum + Math.abs(data[i * 4 + channel] - level), 0)
    );
  };
  const pixels = new Uint8Array(cells[0].width * cells[0].height);
  let strongest = 1;
  for (const cell of cells)
    for (const i of pixels.keys()) strongest = Math.max(strongest, strengthOf(cell, i));
  return cells.map((cell) =>
    pixels.map((_, i) => Math.round((strengthOf(cell, i) * 255) / strongest)),
  );
}

function cellsOf(image: Image, layout: SheetLayout): Image[] {
  // One frame is always cut.
  const { columns, rows, cellAt } = sheetOf({ frames: [{ image }] }, layout) as Sheet;
  if (columns * rows > MAX_CELLS)
    fail("memory", `the picture has over ${MAX_CELLS} cells; crop it, or change ${option("cell")}`);
  return Array.from({ length: columns * rows }, (_, i) => cellAt(i).image);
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
  const pictures = cellsOf(image, layout);
  const space = codes.indexOf(SPACE);
  const paper = paperOf(pictures.slice(0, codes.length), pictures[space], warn);
  const cells = inkOf(pictures, paper).map((ink) => {
    const coverage = ink.map((level) => coverageOf(level >> (8 - depth), depth));
    return trimmed({ ...cell, left: 0, top: baseline, advance: cell.width, coverage });
  });
  if (cells[space]?.width > 0) {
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
