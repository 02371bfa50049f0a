// Glyphs in black on white: as lines of text, or each in a cell of a sheet.

import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { createImage, type Image } from "../picture/image.js";
import { FULL } from "../picture/rgba.js";
import { formatSize, type Size } from "../picture/size.js";
import { codesOf, describeCharacter } from "./characters.js";
import { type Bounds, boundsOf, type Font, type Glyph, type Lettering } from "./font.js";

/** The character codes of each line, or of each row of cells. */
export type Lines = readonly (readonly number[])[];

export function linesOf(text: string): Lines {
  const lines = String(text)
    .split(/\r\n?|\n/)
    .map(codesOf);
  if (lines.flat().length === 0) fail("usage", `${option("text")} is empty; give some characters`);
  return lines;
}

export function inRows(codes: readonly number[], across: number): Lines {
  const length = Math.ceil(codes.length / across);
  return Array.from({ length }, (_, row) => codes.slice(row * across, (row + 1) * across));
}

function whitePicture(size: Size): Image {
  const image = createImage(size);
  image.data.fill(FULL);
  return image;
}

interface Box extends Size {
  readonly x: number;
  readonly y: number;
}

/** Lays a glyph's ink over what is there, with its pen at `x`, `y` of the box, and only inside that. */
function paint(image: Image, box: Box, glyph: Glyph, x: number, y: number): void {
  const { data } = image;
  for (const [i, ink] of glyph.coverage.entries()) {
    const column = x + glyph.left + (i % glyph.width);
    const row = y - glyph.top + Math.floor(i / glyph.width);
    if (ink === 0 || column < 0 || row < 0 || column >= box.width || row >= box.height) continue;
    const at = ((box.y + row) * image.width + box.x + column) * 4;
    data.fill(Math.floor(((data[at] >> 8) * (255 - ink)) / 255) * 257, at, at + 3);
  }
}

/**
 * The picture holds all the ink, and the pen's whole way. It is as high as the lines, if the font
 * says where on a line its baseline is. A character that the font lacks takes no room.
 */
export function drawLines(font: Lettering & Partial<Pick<Font, "ascent">>, lines: Lines): Image {
  const { glyphs, lineHeight, ascent = boundsOf(glyphs.values()).top } = font;
  const pairKey = (left: number, right: number): number => left * 2 ** 21 + right;
  const kerning = new Map(
    font.kerning.map((pair) => [pairKey(pair.left, pair.right), pair.amount]),
  );
  // Each glyph is moved so that all share one pen, at the start of the first line.
  const placed: Glyph[] = [];
  let end = 1;
  for (const [row, codes] of lines.entries()) {
    let pen = 0;
    for (const [i, code] of codes.entries()) {
      const glyph = glyphs.get(code);
      if (!glyph) continue;
      placed.push({ ...glyph, left: pen + glyph.left, top: glyph.top - row * lineHeight });
      pen += Math.round(glyph.advance + (kerning.get(pairKey(code, codes[i + 1])) ?? 0));
    }
    end = Math.max(end, pen);
  }
  const ink = boundsOf(placed);
  const [left, top] = [Math.min(0, ink.left), Math.max(ascent, ink.top)];
  const bottom = Math.min(ascent - lines.length * lineHeight, ink.bottom, top - 1);
  const size = { width: Math.max(end, ink.right) - left, height: top - bottom };
  const image = whitePicture(size);
  for (const glyph of placed) paint(image, { x: 0, y: 0, ...size }, glyph, -left, top);
  return image;
}

export interface CellLayout {
  /** The default is the smallest that holds every glyph, its advance and the font's line. */
  readonly cell?: Size;
  readonly baseline?: number;
  /** Cut off what does not fit a cell, and do not refuse it. */
  readonly clip?: boolean;
}

function smallestCell({ glyphs, ascent, lineHeight }: Font, ink: Bounds): Size {
  let width = 1;
  for (const glyph of glyphs.values()) width = Math.max(width, glyph.width, glyph.advance);
  const height = Math.max(ascent, ink.top) - Math.min(ascent - lineHeight, ink.bottom);
  return { width, height: Math.max(1, height) };
}

function checkFitsCell(font: Font, ink: Bounds, cell: Size, baseline: number): void {
  const all = [...font.glyphs];
  const [code] =
    all.find(([, { width, height, top }]) => {
      const isOutside = top > baseline || baseline - top + height > cell.height;
      return width > cell.width || (width > 0 && isOutside);
    }) ?? [];
  if (code === undefined) return;
  const width = all.reduce((most, [, glyph]) => Math.max(most, glyph.width), 0);
  const needed = formatSize({ width, height: ink.top - ink.bottom });
  fail(
    "read",
    `${describeCharacter(code)} does not fit a cell of ${formatSize(cell)}, as the glyphs need ${needed} with the baseline at ${ink.top}; make them fit, or add ${option("clip")}`,
  );
}

/** Each character in a cell of its own. That of a character which the font lacks stays white. */
export function drawCells(font: Font, rows: Lines, layout: CellLayout): Image {
  const ink = boundsOf(font.glyphs.values());
  const { cell = smallestCell(font, ink), clip } = layout;
  // The font's own baseline, moved as far as it must to keep first the tails and then the tops.
  const { baseline = Math.max(Math.min(font.ascent, cell.height + ink.bottom), ink.top) } = layout;
  if (!clip) checkFitsCell(font, ink, cell, baseline);
  const across = rows.reduce((most, { length }) => Math.max(most, length), 0);
  const image = whitePicture({ width: across * cell.width, height: rows.length * cell.height });
  for (const [row, codes] of rows.entries()) {
    for (const [column, code] of codes.entries()) {
      const glyph = font.glyphs.get(code);
      if (!glyph) continue;
      const left = Math.max(0, Math.min(glyph.left, cell.width - glyph.width));
      const box = { ...cell, x: column * cell.width, y: row * cell.height };
      paint(image, box, glyph, left - glyph.left, baseline);
    }
  }
  return image;
}
