import { hex } from "../io/numbers.js";
import { bandBytes } from "./candidates.js";
import type { Part } from "./judge.js";
import type { Reading } from "./rank.js";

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

export function formatScore(reading: Reading): string {
  return roundedScore(reading).toFixed(SCORE_DIGITS);
}

function command(reading: Reading, { offset, length }: Part): string {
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

export function asGuess(reading: Reading, part: Part): Guess {
  const { format, depth, width, aliases } = reading;
  return {
    format: format.name,
    ...(format.depths.length > 0 ? { depth } : {}),
    width,
    offset: part.offset ?? 0,
    score: roundedScore(reading),
    aliases,
    command: command(reading, part),
  };
}

/** A line of shell for each reading, with its score and its machines in a comment. */
export function asCommands(readings: readonly Reading[], part: Part): string {
  const commands = readings.map((reading) => command(reading, part));
  const column = Math.max(...commands.map(({ length }) => length));
  const lines = readings.map((reading, i) => {
    const { format, aliases } = reading;
    const others = aliases.length > 0 ? `; also ${aliases.join(", ")}` : "";
    return `${commands[i].padEnd(column)}  # ${formatScore(reading)}  ${format.description}${others}\n`;
  });
  return lines.join("");
}

export function asJson(readings: readonly Reading[]): string {
  const items = readings.map((reading) => {
    const { format, depth, width } = reading;
    return JSON.stringify({ format: format.name, depth, width, score: roundedScore(reading) });
  });
  return `[\n  ${items.join(",\n  ")}\n]\n`;
}
