import { decodeImage } from "../convert/index.js";
import { greyRamp } from "../palette/colour.js";
import { createImage, type Image } from "../picture/image.js";
import { FULL, type Rgba } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { bandBytes, RGB565_DEPTH } from "./candidates.js";
import { GLYPH, inkOf } from "./font.js";
import type { Judgement } from "./judge.js";
import type { Reading } from "./rank.js";
import { formatScore } from "./report.js";

/** The most pixels across and down that a reading is given. */
const VIEW = 512;
const MAX_ZOOM = 4;
/** A picture no wider than this is too thin to read unless it is doubled. */
const NARROW = 64;
const PANELS_ACROSS = 3;
const GAP = 16;
const TEXT_ZOOM = 2;
const LINE_HEIGHT = GLYPH.height * TEXT_ZOOM;
const LABEL_HEIGHT = 2 * LINE_HEIGHT + GAP / 4;

/** The background is blue, so that the edges of a grey picture show. */
const PAPER = [0x20, 0x30, 0x58, 0xff].map((level) => level * 257);
const INK = [FULL, FULL, FULL, FULL];

/** A reading as it is drawn: zoomed and, if it is tall, cut into columns. */
interface Panel extends Size {
  readonly label: readonly string[];
  readonly picture: Image;
  readonly zoom: number;
  readonly rowsInColumn: number;
  readonly columnStep: number;
}

/**
 * Spreads greys over the indices in use. A ramp over all 256 would draw ten colours nearly black.
 */
function contrastingGreys(reading: Reading, bytes: Uint8Array): Rgba[] | undefined {
  if (reading.depth === RGB565_DEPTH) return undefined;
  const used = [...new Set(reading.unpack(bytes))].sort((a, b) => a - b);
  const ramp = greyRamp(Math.max(2, used.length));
  if (reading.format.whiteFirst) ramp.reverse();
  return Array.from({ length: 2 ** reading.depth }, (_, i) => ramp[Math.max(0, used.indexOf(i))]);
}

function panelFor(reading: Reading, rank: number, { bytes, sampleStart }: Judgement): Panel {
  const { format, depth, width, cell } = reading;
  const band = bandBytes(reading, width);
  const start = sampleStart - (sampleStart % band);
  const height = Math.ceil((bytes.length - start) / band) * cell.height;
  const fit = Math.min(MAX_ZOOM, Math.floor(VIEW / Math.max(width, height)));
  const zoom = Math.max(fit, width <= NARROW ? 2 : 1);
  const rowsInColumn = Math.min(height, VIEW / zoom);
  const columnStep = Math.min(width * zoom, VIEW) + GAP / 2;
  const columns = Math.min(
    Math.ceil(height / rowsInColumn),
    Math.floor((VIEW + GAP / 2) / columnStep),
  );
  const shown = bytes.subarray(start, start + ((columns * rowsInColumn) / cell.height) * band);
  const palette = contrastingGreys(reading, shown);
  const label = [
    `${rank}. ${format.name}, width ${width}`,
    `depth ${depth}, score ${formatScore(reading)}`,
  ];
  const labelWidth = Math.max(...label.map(({ length }) => length)) * GLYPH.width * TEXT_ZOOM;
  return {
    width: Math.max(labelWidth, columns * columnStep - GAP / 2),
    height: LABEL_HEIGHT + rowsInColumn * zoom,
    label,
    picture: decodeImage(shown, { format, width, height: "auto", palette }),
    zoom,
    rowsInColumn,
    columnStep,
  };
}

function square(sheet: Image, x: number, y: number, side: number, colour: ArrayLike<number>): void {
  for (let row = y; row < y + side; row++) {
    for (let i = 0; i < side; i++) sheet.data.set(colour, (row * sheet.width + x + i) * 4);
  }
}

function drawPanel(sheet: Image, left: number, top: number, panel: Panel): void {
  const { label, picture, zoom, rowsInColumn, columnStep } = panel;
  for (const [line, text] of label.entries()) {
    for (const [x, y] of inkOf(text)) {
      square(sheet, left + x * TEXT_ZOOM, top + line * LINE_HEIGHT + y * TEXT_ZOOM, TEXT_ZOOM, INK);
    }
  }
  for (let y = 0; y < picture.height; y++) {
    const rowLeft = left + Math.floor(y / rowsInColumn) * columnStep;
    const rowTop = top + LABEL_HEIGHT + (y % rowsInColumn) * zoom;
    for (let x = 0; x < Math.min(picture.width, VIEW); x++) {
      const at = (y * picture.width + x) * 4;
      square(sheet, rowLeft + x * zoom, rowTop, zoom, picture.data.subarray(at, at + 4));
    }
  }
}

/** The readings side by side, each under its label. */
export function drawSheet(judgement: Judgement): Image {
  const panels = judgement.readings.map((reading, i) => panelFor(reading, i + 1, judgement));
  const across = Math.min(panels.length, PANELS_ACROSS);
  const stepX = Math.max(...panels.map(({ width }) => width)) + 2 * GAP;
  const stepY = Math.max(...panels.map(({ height }) => height)) + 2 * GAP;
  const sheet = createImage({
    width: across * stepX,
    height: Math.ceil(panels.length / across) * stepY,
  });
  for (let i = 0; i < sheet.data.length; i++) sheet.data[i] = PAPER[i % 4];
  for (const [i, panel] of panels.entries()) {
    drawPanel(sheet, (i % across) * stepX + GAP, Math.floor(i / across) * stepY + GAP, panel);
  }
  return sheet;
}
