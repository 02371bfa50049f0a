// Writes TrueType fonts whose glyphs are made of squares, so that every pixel of theirs is known.
// An em is 8 squares of 128 units, and one row of each glyph lies below the baseline.

import { deflateSync } from "node:zlib";

export const SQUARE = 128;

/** Numbers of 16 bits, high byte first. A buffer among them goes in as it is. */
export const words = (...items) =>
  Buffer.concat(
    items.flat(2).map((item) => (Buffer.isBuffer(item) ? item : Buffer.of(item >> 8, item))),
  );
export const long = (value) => words(value >>> 16, value);

/** A table, in which each `{ to }` becomes the offset of that buffer, which then follows the table. */
export function linked(...items) {
  const links = items.flat(2).filter((item) => item.to);
  let offset = words(items.flat(2).map((item) => (item.to ? 0 : item))).length;
  const fields = items.flat(2).map((item) => {
    if (!item.to) return item;
    offset += item.to.length;
    return offset - item.to.length;
  });
  return words(
    fields,
    links.map(({ to }) => to),
  );
}

function outline(rows) {
  const points = rows.flatMap((row, y) =>
    [...row.matchAll(/#+/g)].flatMap(({ index, 0: run }) => {
      const [left, right, top] = [index, index + run.length, 7 - y];
      return [left, top - 1, left, top, right, top, right, top - 1].map((n) => n * SQUARE);
    }),
  );
  if (points.length === 0) return { left: 0, bytes: words() };
  const [xs, ys] = [0, 1].map((axis) => points.filter((_, i) => i % 2 === axis));
  const steps = (values) => values.map((value, i) => value - (values[i - 1] ?? 0));
  const ends = xs.flatMap((_, i) => (i % 4 === 3 ? [i] : []));
  const box = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
  const onCurve = Buffer.alloc(xs.length, 1);
  return { left: box[0], bytes: words(ends.length, box, ends, 0, onCurve, steps(xs), steps(ys)) };
}

export function nameTable(names) {
  const texts = Object.values(names).map((text) => Buffer.from(text, "utf16le").swap16());
  const records = Object.keys(names).map((id, i) => {
    return [3, 1, 0x409, Number(id), texts[i].length, words(texts.slice(0, i)).length];
  });
  return words(0, records.length, 6 + records.length * 12, records, texts);
}

/** The tables of a font. `glyphs` has the rows of each character, in rising order. Glyph 0 is blank. */
export function tablesOf(glyphs, encoding = 1) {
  const all = [[], ...glyphs.values()];
  const outlines = all.map(outline);
  const advanceOf = (rows) => Math.max(1, ...rows.map((row) => row.lastIndexOf("#"))) + 2;
  const codes = [...[...glyphs.keys()].map((character) => character.charCodeAt(0)), 0xffff];
  const deltas = codes.map((code, i) => (code === 0xffff ? 1 : i + 1 - code));
  const segments = words(
    codes.length * 2,
    0,
    0,
    0,
    codes,
    0,
    codes,
    deltas,
    codes.map(() => 0),
  );
  const zeros = (count) => Array(count).fill(0);
  const starts = [...all.keys(), all.length].map((count) =>
    outlines.slice(0, count).reduce((sum, { bytes }) => sum + bytes.length / 2, 0),
  );
  const box = [0, -SQUARE, 8 * SQUARE, 7 * SQUARE];
  return {
    cmap: words(0, 1, 3, encoding, long(12), 4, segments.length + 6, 0, segments),
    glyf: words(outlines.map(({ bytes }) => bytes)),
    head: words(1, zeros(5), long(0x5f0f3cf5), 3, 8 * SQUARE, zeros(8), box, 0, 8, 2, 0, 0),
    hhea: words(1, 0, 7 * SQUARE, -SQUARE, SQUARE, 8 * SQUARE, zeros(3), 1, zeros(7), all.length),
    hmtx: words(all.map((rows, i) => [advanceOf(rows) * SQUARE, outlines[i].left])),
    loca: words(starts),
    maxp: words(1, 0, all.length, 256, 64, 0, 0, 1, zeros(8)),
    name: nameTable({ 0: "A test font of farbkit", 1: "Pixel", 2: "Regular", 13: "MIT licence" }),
    post: words(3, 0, 0, 0, -SQUARE, SQUARE, zeros(10)),
  };
}

/** The old table of kerning, from `[left, right, squares]` with glyph numbers. */
export function kernTable(pairs) {
  const records = pairs.map(([left, right, squares]) => [left, right, squares * SQUARE]);
  return words(0, 1, 0, 14 + pairs.length * 6, 1, pairs.length, 0, 0, 0, records);
}

function container(tables, headerBytes, entryBytes, entryOf, store = (table) => table) {
  const sorted = Object.entries(tables)
    .filter(([, table]) => table)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  let offset = headerBytes + sorted.length * entryBytes;
  const data = [];
  const entries = sorted.map(([tag, table]) => {
    const stored = store(table);
    const entry = words(Buffer.from(tag), entryOf(offset, stored.length, table.length).map(long));
    data.push(stored, Buffer.alloc(-stored.length & 3));
    offset += stored.length + (-stored.length & 3);
    return entry;
  });
  return { count: sorted.length, body: words(entries, data) };
}

/** `start` is where it will be in a collection. */
export function trueType(tables, start = 0) {
  const { count, body } = container(tables, start + 12, 16, (at, length) => [0, at, length]);
  return words(1, 0, count, 0, 0, 0, body);
}

export function woff(tables) {
  const smaller = (table) => [table, deflateSync(table)].sort((a, b) => a.length - b.length)[0];
  const { count, body } = container(tables, 44, 20, (...fields) => [...fields, 0], smaller);
  const sizes = [long(44 + body.length), count, 0, long(trueType(tables).length)];
  return words(Buffer.from("wOFF"), 1, 0, sizes, Buffer.alloc(24), body);
}

export function collection(first, second) {
  const one = trueType(first, 20);
  const starts = [20, 20 + one.length];
  return words(
    Buffer.from("ttcf"),
    1,
    0,
    long(2),
    starts.map(long),
    one,
    trueType(second, starts[1]),
  );
}
