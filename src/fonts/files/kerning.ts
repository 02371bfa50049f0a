// Pair kerning, from OpenType's GPOS table or the older kern table. FreeType reads only the older
// one, which most fonts no longer have. The terms are those of the OpenType specification.

import { hasSignature, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { worded } from "../../io/wording.js";
import type { Tables } from "./sfnt.js";

/** The way out, in messages. */
export const NO_KERNING = worded("`kerning` false", "--no-kerning");

const MAX_PAIRS = 2 ** 22;
const [PAIR_ADJUSTMENT, EXTENSION] = [2, 9];

/** Amounts in font units, under `left * 65536 + right`, which are glyph indices. */
type Pairs = Map<number, number>;

function addPair(pairs: Pairs, key: number, amount: number): void {
  if (pairs.set(key, (pairs.get(key) ?? 0) + amount).size <= MAX_PAIRS) return;
  fail(
    "memory",
    `the characters have over ${MAX_PAIRS} kerning pairs; give fewer, or use ${NO_KERNING}`,
  );
}

/** Where each item is, in a list that has its count at `at`. */
function itemsAt(view: DataView, at: number, itemBytes: number): number[] {
  return Array.from({ length: view.getUint16(at) }, (_, i) => at + 2 + i * itemBytes);
}

/** Where the offset at `at` leads, if it counts from `base`. */
function follow(view: DataView, base: number, at: number): number {
  return base + view.getUint16(at);
}

/** Each glyph of a list of ranges, with its place in its range and that range's value. */
function* inRanges(view: DataView, at: number): Generator<[number, number, number]> {
  let next = 0;
  for (const range of itemsAt(view, at, 6)) {
    const [first, last] = [view.getUint16(range), view.getUint16(range + 2)];
    // Ranges rise, so no glyph is visited twice, however damaged they are.
    for (next = Math.max(next, first); next <= last; next++)
      yield [next, next - first, view.getUint16(range + 4)];
  }
}

/** The glyphs that a coverage table lists, each with its index there. */
function readCoverage(view: DataView, at: number): [glyph: number, index: number][] {
  return view.getUint16(at) === 1
    ? itemsAt(view, at + 2, 2).map((item, index) => [view.getUint16(item), index])
    : Array.from(inRanges(view, at + 2), ([glyph, place, start]) => [glyph, start + place]);
}

/** The class of each glyph that has one. All others are of class 0. */
function readClasses(view: DataView, at: number): Map<number, number> {
  if (view.getUint16(at) === 2)
    return new Map(Array.from(inRanges(view, at + 2), ([glyph, , value]) => [glyph, value]));
  const first = view.getUint16(at + 2);
  return new Map(itemsAt(view, at + 4, 2).map((item, i) => [first + i, view.getUint16(item)]));
}

/** A value record has a 16-bit field for each bit of its format. */
function recordBytes(format: number): number {
  return format === 0 ? 0 : (format & 1) * 2 + recordBytes(format >> 1);
}

/** The pairs of one lookup. Of its subtables, the first that has a pair decides it. */
function readLookup(view: DataView, subtables: number[], glyphs: ReadonlySet<number>): Pairs {
  const pairs: Pairs = new Map();
  const decided = new Set<number>();
  for (const at of subtables) {
    const format = view.getUint16(at + 4);
    const valueBytes = recordBytes(format) + recordBytes(view.getUint16(at + 6));
    const advanceAt = (record: number): number =>
      format & 4 ? view.getInt16(record + recordBytes(format & 3)) : 0;
    const add = (left: number, right: number, amount: number): void => {
      if (!pairs.has(left * 65536 + right)) addPair(pairs, left * 65536 + right, amount);
    };
    const covered = readCoverage(view, follow(view, at, at + 2)).filter(
      ([glyph]) => glyphs.has(glyph) && !decided.has(glyph),
    );
    if (covered.length === 0) continue;

    if (view.getUint16(at) === 1) {
      for (const [left, index] of covered) {
        const pairSet = follow(view, at, at + 10 + index * 2);
        for (const record of itemsAt(view, pairSet, 2 + valueBytes)) {
          const right = view.getUint16(record);
          if (glyphs.has(right)) add(left, right, advanceAt(record + 2));
        }
      }
      continue;
    }
    const leftClasses = readClasses(view, follow(view, at, at + 8));
    const rightClasses = readClasses(view, follow(view, at, at + 10));
    const rights = Array.from(glyphs, (glyph) => [glyph, rightClasses.get(glyph) ?? 0]);
    for (const [left] of covered) {
      const row = (leftClasses.get(left) ?? 0) * view.getUint16(at + 14);
      for (const [right, column] of rights) {
        const amount = advanceAt(at + 16 + (row + column) * valueBytes);
        if (amount !== 0) add(left, right, amount);
      }
      // A table of classes has a value for every right glyph, if only 0.
      decided.add(left);
    }
  }
  return pairs;
}

/** The subtables of a lookup that adjust pairs. */
function pairSubtables(view: DataView, index: number): number[] {
  const list = view.getUint16(8);
  const lookup = follow(view, list, list + 2 + index * 2);
  const type = view.getUint16(lookup);
  const subtables = itemsAt(view, lookup + 4, 2).map((item) => follow(view, lookup, item));
  if (type !== EXTENSION) return type === PAIR_ADJUSTMENT ? subtables : [];
  return subtables
    .filter((at) => view.getUint16(at + 2) === PAIR_ADJUSTMENT)
    .map((at) => at + view.getUint32(at + 4));
}

/** For each script, with Latin first, the lookups that kern its default language. */
function kerningLookups(table: Uint8Array): number[][] {
  const view = viewOf(table);
  const [scripts, features] = [view.getUint16(4), view.getUint16(6)];
  if (scripts === 0 || features === 0) return [];
  const lookupsOf = (item: number): number[] => {
    const record = features + 2 + view.getUint16(item) * 6;
    if (!hasSignature(table, "kern", record)) return [];
    return itemsAt(view, follow(view, features, record + 4) + 2, 2).map((at) => view.getUint16(at));
  };
  const isLatin = (record: number): number => Number(hasSignature(table, "latn", record));
  return itemsAt(view, scripts, 6)
    .sort((a, b) => isLatin(b) - isLatin(a))
    .map((record) => follow(view, scripts, record + 4))
    .filter((script) => view.getUint16(script) !== 0)
    .map((script) => itemsAt(view, follow(view, script, script) + 4, 2).flatMap(lookupsOf))
    .filter((lookups) => lookups.length > 0);
}

/** A script's lookups add up. A pair that several scripts kern gets the amount of the first. */
function readGpos(view: DataView, scripts: number[][], glyphs: ReadonlySet<number>): Pairs {
  const pairs: Pairs = new Map();
  const seen = new Set<number>();
  for (const lookups of scripts) {
    const own: Pairs = new Map();
    for (const index of lookups) {
      if (seen.has(index)) continue;
      seen.add(index);
      for (const [key, amount] of readLookup(view, pairSubtables(view, index), glyphs))
        addPair(own, key, amount);
    }
    for (const [key, amount] of own) if (!pairs.has(key)) addPair(pairs, key, amount);
  }
  return pairs;
}

function readKern(view: DataView, glyphs: ReadonlySet<number>): Pairs {
  const pairs: Pairs = new Map();
  const isApple = view.getUint16(0) === 1;
  const [start, headerBytes, plainPairs] = isApple ? [8, 8, 0] : [4, 6, 1];
  for (let i = 0, at = start; i < view.getUint16(start - 2); i++) {
    // Other subtables hold vertical kerning, minimums or classes.
    if (view.getUint16(at + 4) !== plainPairs) {
      at += isApple ? view.getUint32(at) : view.getUint16(at + 2);
      continue;
    }
    // The subtable's own length overflows in large fonts, so the count of pairs finds its end.
    const count = view.getUint16(at + headerBytes);
    at += headerBytes + 8;
    for (const end = at + count * 6; at < end; at += 6) {
      if (glyphs.has(view.getUint16(at)) && glyphs.has(view.getUint16(at + 2)))
        addPair(pairs, view.getUint32(at), view.getInt16(at + 4));
    }
  }
  return pairs;
}

/** The kerning among some glyph indices, in font units. A damaged table throws a RangeError. */
export function* readKerning(
  tables: Tables,
  glyphs: ReadonlySet<number>,
): Generator<[left: number, right: number, amount: number]> {
  const [gpos, kern] = [tables.get("GPOS"), tables.get("kern")];
  const scripts = gpos ? kerningLookups(gpos) : [];
  const pairs =
    gpos && scripts.length > 0
      ? readGpos(viewOf(gpos), scripts, glyphs)
      : kern && readKern(viewOf(kern), glyphs);
  for (const [key, amount] of pairs ?? [])
    if (amount !== 0) yield [key >>> 16, key & 0xffff, amount];
}
