// A ranking as the user gets it: as data, as a list of commands, or as a sheet of pictures.

import { decodeImage } from "../convert/index.js";
import { hex } from "../io/numbers.js";
import type { Image } from "../picture/image.js";
import { bandBytes, RGB565_DEPTH } from "./candidates.js";
import { columnsIn, contrastingGreys, drawPanels, GAP, type Panel, panelSize } from "./panels.js";
import type { Reading } from "./rank.js";

export interface Ranking {
  /** Best first. */
  readonly readings: readonly Reading[];
  /** The part of the input that `offset` and `length` select. */
  readonly bytes: Uint8Array;
  readonly offset: number;
  readonly length?: number;
  /** Where in `bytes` the scored sample starts. */
  readonly sampleStart: number;
}

/** One way to read the bytes. Its format, depth, width and offset are options of `decodeImage`. */
export interface Guess {
  readonly format: string;
  /** Absent for direct colour, which has no palette index. */
  readonly depth?: number;
  readonly width: number;
  readonly offset: number;
  /** The share of bits saved by coding the bytes as this picture rather than as plain data. */
  readonly score: number;
  /** The other formats that store pixels in just this way. */
  readonly aliases: readonly string[];
  /** The bit2ff command that shows it. */
  readonly command: string;
}

const SCORE_DIGITS = 3;

function roundedScore({ score }: Reading): number {
  return Number(score.toFixed(SCORE_DIGITS));
}

function formatScore(reading: Reading): string {
  return roundedScore(reading).toFixed(SCORE_DIGITS);
}

function command(reading: Reading, { offset, length }: Ranking): string {
  const { format, depth, width, cell } = reading;
  // bit2ff has no --length, so a height stands in for it.
  const bands = length === undefined ? undefined : length / bandBytes(reading, width);
  const words = ["bit2ff", width, bands ? Math.ceil(bands) * cell.height : "auto", format.name];
  if (format.depths.length > 1) words.push("--depth", depth);
  if (offset) words.push("--offset", hex(offset));
  // The last row may then run past the end of the file.
  if (bands && !Number.isInteger(bands)) words.push("--pad");
  return words.join(" ");
}

export function asGuess(reading: Reading, ranking: Ranking): Guess {
  const { format, depth, width, aliases } = reading;
  return {
    format: format.name,
    ...(format.depths.length > 0 ? { depth } : {}),
    width,
    offset: ranking.offset,
    score: roundedScore(reading),
    aliases,
    command: command(reading, ranking),
  };
}

/** A line of shell for each command, with the comments lined up in a column. */
export function commandList(lines: readonly [command: string, comment: string][]): string {
  const column = lines.reduce((most, [{ length }]) => Math.max(most, length), 0);
  return lines.map(([words, comment]) => `${words.padEnd(column)}  # ${comment}\n`).join("");
}

/** A JSON array with each item on a line. */
export function jsonList(items: readonly object[]): string {
  const lines = items.map((item) => JSON.stringify(item));
  return lines.length > 0 ? `[\n  ${lines.join(",\n  ")}\n]\n` : "[]\n";
}

/** The command for each reading, with its score and its machines in a comment. */
export function readingsAsCommands(ranking: Ranking): string {
  return commandList(
    ranking.readings.map((reading) => {
      const { format, aliases } = reading;
      const others = aliases.length > 0 ? `; also ${aliases.join(", ")}` : "";
      return [command(reading, ranking), `${formatScore(reading)}  ${format.description}${others}`];
    }),
  );
}

export function readingsAsJson({ readings }: Ranking): string {
  return jsonList(
    readings.map((reading) => {
      const { format, depth, width } = reading;
      return { format: format.name, depth, width, score: roundedScore(reading) };
    }),
  );
}

/** The most pixels that a reading's panel takes, across and down. */
const VIEW = 512;
const MAX_ZOOM = 4;
/** A picture no wider than this is too thin to read unless it is doubled. */
const NARROW = 64;
const PANELS_ACROSS = 3;

function panelFor(reading: Reading, rank: number, { bytes, sampleStart }: Ranking): Panel {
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
export function drawSheet(ranking: Ranking): Image {
  const panels = ranking.readings.map((reading, i) => panelFor(reading, i + 1, ranking));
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
