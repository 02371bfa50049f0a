import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readPicture } from "../../src/index.js";
import { ROOT } from "../support/commands.js";
import { kernTable, tablesOf } from "./truetype.js";

export const fixture = (name) => readFileSync(join(ROOT, "fixtures", name));

/** A picture as text: `#` for black, `.` for white, and a digit for a grey's eighths of ink. */
export function rowsOf({ width, height, data }) {
  const sign = (level) => ({ 0: "#", 65535: "." })[level] ?? (65535 - level) >> 13;
  return Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => sign(data[(y * width + x) * 4])).join(""),
  );
}

/** The opposite of `rowsOf`, with these colours of 16 bits a channel. */
export function pictureOf(rows, colours = { "#": [0, 0, 0, 65535], ".": Array(4).fill(65535) }) {
  const data = Uint16Array.from([...rows.join("")].flatMap((sign) => colours[sign]));
  return { width: rows[0].length, height: rows.length, data };
}

/** The tables of fixtures/pixel.ttf, whose glyphs are the cells of fixtures/letters.png. */
export async function pixelTables() {
  const rows = rowsOf(await readPicture(fixture("letters.png")));
  const cellOf = (i) =>
    rows.slice((i >> 4) * 8, (i >> 4) * 8 + 8).map((row) => row.substr((i % 16) * 8, 8));
  const glyphs = new Map(
    Array.from({ length: 95 }, (_, i) => [String.fromCharCode(32 + i), cellOf(i)]),
  );
  const pairs = ["LT", "Ta", "Te", "To"].map((pair) =>
    [...Buffer.from(pair)].map((code) => code - 31),
  );
  return { ...tablesOf(glyphs), kern: kernTable(pairs.map((pair) => [...pair, -1])) };
}

/** Runs `work` with options that collect its warnings, and returns those. */
export function warningsOf(work) {
  const warnings = [];
  work({ onWarning: (text) => warnings.push(text) });
  return warnings;
}
