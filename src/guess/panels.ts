// Labelled pictures on one sheet, for bit-guess and bit-find.

import type { Format } from "../codec/format.js";
import { greyRamp } from "../palette/colour.js";
import { createImage, type Image } from "../picture/image.js";
import { FULL, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { GLYPH, inkOf } from "./font.js";

export const GAP = 16;
const TEXT_ZOOM = 2;
const LINE_HEIGHT = GLYPH.height * TEXT_ZOOM;
const LABEL_HEIGHT = 2 * LINE_HEIGHT + GAP / 4;

/** The background is blue, so that the edges of a grey picture show. */
const PAPER = [0x20, 0x30, 0x58, 0xff].map((level) => level * 257);
const INK = [FULL, FULL, FULL, FULL];

/** A picture as it is drawn: zoomed and, if it is tall, cut into columns. */
export interface Panel {
  readonly label: readonly [string, string];
  readonly zoom: number;
  readonly columns: number;
  /** The picture's pixels in each column. */
  readonly column: Size;
  /** Decodes the picture. It is a function so that only one is in memory beside the sheet. */
  picture(): Image;
}

export type PlacedPanel = readonly [panel: Panel, left: number, top: number];

/** Spreads greys over the indices in use. A ramp over all 256 would draw ten nearly black. */
export function contrastingGreys(indices: Iterable<number>, format: Format, depth: number): Rgba[] {
  const used = [...new Set(indices)].sort((a, b) => a - b);
  const ramp = greyRamp(Math.max(2, used.length));
  if (format.whiteFirst) ramp.reverse();
  return Array.from({ length: 2 ** depth }, (_, i) => ramp[Math.max(0, used.indexOf(i))]);
}

function columnStep(width: number, zoom: number): number {
  return width * zoom + GAP / 2;
}

/** How many columns, each `width` pixels wide before zooming, fit in `room` pixels of the sheet. */
export function columnsIn(room: number, width: number, zoom: number): number {
  return Math.floor((room + GAP / 2) / columnStep(width, zoom));
}

export function panelSize({ label, zoom, columns, column }: Panel): Size {
  const labelWidth = Math.max(...label.map(({ length }) => length)) * GLYPH.width * TEXT_ZOOM;
  return {
    width: Math.max(labelWidth, columns * columnStep(column.width, zoom) - GAP / 2),
    height: LABEL_HEIGHT + column.height * zoom,
  };
}

function square(sheet: Image, x: number, y: number, side: number, colour: ArrayLike<number>): void {
  for (let row = y; row < y + side; row++) {
    for (let i = 0; i < side; i++) sheet.data.set(colour, (row * sheet.width + x + i) * 4);
  }
}

function drawPanel(sheet: Image, [panel, left, top]: PlacedPanel): void {
  const { label, zoom, column } = panel;
  for (const [line, text] of label.entries()) {
    for (const [x, y] of inkOf(text)) {
      square(sheet, left + x * TEXT_ZOOM, top + line * LINE_HEIGHT + y * TEXT_ZOOM, TEXT_ZOOM, INK);
    }
  }
  const picture = panel.picture();
  for (let y = 0; y < picture.height; y++) {
    const rowLeft = left + Math.floor(y / column.height) * columnStep(column.width, zoom);
    const rowTop = top + LABEL_HEIGHT + (y % column.height) * zoom;
    for (let x = 0; x < column.width; x++) {
      const at = (y * picture.width + x) * 4;
      square(sheet, rowLeft + x * zoom, rowTop, zoom, picture.data.subarray(at, at + 4));
    }
  }
}

export function drawPanels(size: Size, panels: readonly PlacedPanel[]): Image {
  const sheet = createImage(size);
  for (let i = 0; i < sheet.data.length; i++) sheet.data[i] = PAPER[i % 4];
  for (const placed of panels) drawPanel(sheet, placed);
  return sheet;
}
