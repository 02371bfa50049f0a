import { decodeImage } from "../convert/index.js";
import type { Image } from "../picture/image.js";
import { bandBytes, RGB565_DEPTH } from "./candidates.js";
import type { Judgement } from "./judge.js";
import { columnsIn, contrastingGreys, drawPanels, GAP, type Panel, panelSize } from "./panels.js";
import type { Reading } from "./rank.js";
import { formatScore } from "./report.js";

/** The most pixels across and down that a reading is given. */
const VIEW = 512;
const MAX_ZOOM = 4;
/** A picture no wider than this is too thin to read unless it is doubled. */
const NARROW = 64;
const PANELS_ACROSS = 3;

function panelFor(reading: Reading, rank: number, { bytes, sampleStart }: Judgement): Panel {
  const { format, depth, width, cell } = reading;
  const band = bandBytes(reading, width);
  const start = sampleStart - (sampleStart % band);
  const height = Math.ceil((bytes.length - start) / band) * cell.height;
  const fit = Math.min(MAX_ZOOM, Math.floor(VIEW / Math.max(width, height)));
  const zoom = Math.max(fit, width <= NARROW ? 2 : 1);
  const column = { width: Math.min(width, VIEW), height: Math.min(height, VIEW / zoom) };
  const columns = Math.min(Math.ceil(height / column.height), columnsIn(VIEW, column.width, zoom));
  const shown = bytes.subarray(start, start + ((columns * column.height) / cell.height) * band);
  const palette =
    depth === RGB565_DEPTH ? undefined : contrastingGreys(reading.unpack(shown), format, depth);
  return {
    label: [
      `${rank}. ${format.name}, width ${width}`,
      `depth ${depth}, score ${formatScore(reading)}`,
    ],
    zoom,
    columns,
    column,
    picture: () => decodeImage(shown, { format, width, height: "auto", palette }),
  };
}

/** The readings side by side, each under its label. */
export function drawSheet(judgement: Judgement): Image {
  const panels = judgement.readings.map((reading, i) => panelFor(reading, i + 1, judgement));
  const sizes = panels.map(panelSize);
  const across = Math.min(panels.length, PANELS_ACROSS);
  const stepX = Math.max(...sizes.map(({ width }) => width)) + 2 * GAP;
  const stepY = Math.max(...sizes.map(({ height }) => height)) + 2 * GAP;
  return drawPanels(
    { width: across * stepX, height: Math.ceil(panels.length / across) * stepY },
    panels.map((panel, i) => [
      panel,
      (i % across) * stepX + GAP,
      Math.floor(i / across) * stepY + GAP,
    ]),
  );
}
