// Makes one list of regions from what the sections found and what the ROM declares.

import { grown } from "./grow.js";
import { layoutNamed, type TileLayout } from "./layout.js";
import type { Pointers } from "./pointers.js";
import type { ScoredPlace } from "./region.js";
import { looksLikeTiles } from "./runs.js";
import { scoreOf } from "./streams.js";

const endOf = ({ offset, length }: ScoredPlace): number => offset + length;

/** The whole tiles of a raw run that lie from `start` up to `end`, if they still look like tiles. */
function cutTo(bytes: Uint8Array, run: ScoredPlace, start: number, end: number): ScoredPlace[] {
  if (start <= run.offset && endOf(run) <= end) return [run];
  const layout = layoutNamed(run.format);
  const { tileBytes } = layout;
  const offset = run.offset + Math.max(0, Math.ceil((start - run.offset) / tileBytes)) * tileBytes;
  const length = Math.floor((Math.min(end, endOf(run)) - offset) / tileBytes) * tileBytes;
  if (run.compression || length <= 0) return [];
  const tiles = bytes.subarray(offset, offset + length);
  const score = scoreOf(tiles, layout);
  return looksLikeTiles(tiles, layout, score) ? [{ ...run, offset, length, score }] : [];
}

/** What is left of `found` beside `declared`. A run also gives way to the one before it. */
function outside(
  bytes: Uint8Array,
  found: readonly ScoredPlace[],
  declared: readonly ScoredPlace[],
): ScoredPlace[] {
  const left: ScoredPlace[] = [];
  let [next, start] = [0, 0];
  for (const run of found) {
    for (; next < declared.length && declared[next].offset < endOf(run); next++) {
      left.push(...cutTo(bytes, run, start, declared[next].offset));
      start = Math.max(start, endOf(declared[next]));
    }
    const rest = cutTo(bytes, run, start, bytes.length);
    left.push(...rest);
    start = Math.max(start, ...rest.map(endOf));
  }
  return left;
}

/** In a simple tile, this share of pixels equals the one at the left, and the one above. */
const SIMPLE = 0.7;
/** Runs are joined across this many bytes at most. */
const LONGEST_GAP = 16 * 1024;
/** Between runs that are joined, this share of tiles need not be simple. */
const OTHER_TILES = 0.25;
/** A gap of under this many bytes, between runs that are much longer, may hold anything. */
const SHORT_GAP = 512;
/** Or else the gap is short, and has this score. A map or a palette has much less. */
const LONGEST_BUSY_GAP = 4096;
const LEAST_GAP_SCORE = -0.08;

/** Whether a tile is blank or nearly so. It saves no bits, because plain data as dull is as cheap. */
function isSimple(bytes: Uint8Array, at: number, layout: TileLayout): boolean {
  const { side, tileBytes } = layout;
  const pixels = layout.unpack(bytes.subarray(at, at + tileBytes));
  let [across, down] = [0, 0];
  for (let i = 0; i < pixels.length; i++) {
    across += +(i % side > 0 && pixels[i] === pixels[i - 1]);
    down += +(i >= side && pixels[i] === pixels[i - side]);
  }
  const most = side * (side - 1);
  // A map with one entry over and over reads as upright stripes.
  const isMap = down === most && across < most;
  return !isMap && Math.min(across, down) >= SIMPLE * most;
}

/** Whether two runs are parts of one set, with only its duller tiles between them. */
function areOneSet(
  bytes: Uint8Array,
  first: ScoredPlace,
  second: ScoredPlace,
  pointers: Pointers,
): boolean {
  if (first.compression || second.compression || first.format !== second.format) return false;
  const layout = layoutNamed(first.format);
  const { tileBytes } = layout;
  const gap = second.offset - endOf(first);
  if (gap === 0) return true;
  if (gap % tileBytes !== 0 || gap > Math.min(LONGEST_GAP, 2 * (first.length + second.length)))
    return false;
  // A pointer shows where another set starts.
  const targets = pointers.to(endOf(first), second.offset + 1);
  if (targets.some(({ target }) => (second.offset - target) % tileBytes === 0)) return false;
  if (gap < SHORT_GAP && gap < (first.length + second.length) / 4) return true;
  let others = 0;
  for (let at = endOf(first); at < second.offset; at += tileBytes)
    others += +!isSimple(bytes, at, layout);
  if (others <= (OTHER_TILES * gap) / tileBytes) return true;
  return (
    gap <= LONGEST_BUSY_GAP &&
    scoreOf(bytes.subarray(endOf(first), second.offset), layout) >= LEAST_GAP_SCORE
  );
}

/** `runs`, with each that `belongs` to the one before it made a part of that. */
function joined(
  runs: readonly ScoredPlace[],
  belongs: (first: ScoredPlace, second: ScoredPlace) => boolean,
): ScoredPlace[] {
  const sets: ScoredPlace[] = [];
  for (const run of runs) {
    const last = sets.at(-1);
    if (!last || !belongs(last, run)) {
      sets.push(run);
      continue;
    }
    const score = (last.score * last.length + run.score * run.length) / (last.length + run.length);
    sets[sets.length - 1] = { ...last, length: endOf(run) - last.offset, score };
  }
  return sets;
}

/** In a font, the space may be followed by this many signs that do not look like letters. */
const SIGNS = 15;
/** A pointer is taken for the start of a set that has up to this many simple tiles at its start. */
const MOST_LEADING = 64;

/**
 * Where a raw run's set starts, at `earliest` or later. A set often starts with a blank tile, which
 * saves no bits and so is not found. With it, the tiles have the numbers and the places on a sheet
 * that their artist gave them.
 */
function trueStart(
  bytes: Uint8Array,
  { offset, format }: ScoredPlace,
  earliest: number,
  pointers: Pointers,
): number {
  const layout = layoutNamed(format);
  const { tileBytes, depth } = layout;
  const furthest = Math.max(earliest, offset - MOST_LEADING * tileBytes);
  for (
    let at = offset;
    at >= furthest && (at === offset || isSimple(bytes, at, layout));
    at -= tileBytes
  ) {
    if (pointers.to(at, at + 1, 1).length > 0) return at;
  }
  const tileAt = (at: number): Uint8Array => bytes.subarray(at, at + tileBytes);
  const isBlank = (at: number): boolean => at >= earliest && tileAt(at).every((byte) => byte === 0);
  let start = offset - tileBytes;
  if (depth === 1) {
    const isSign = (at: number): boolean =>
      at >= earliest && tileAt(at).includes(0) && !isBlank(at);
    for (let signs = 0; signs < SIGNS && isSign(start); signs++) start -= tileBytes;
  } else if (isBlank(start - tileBytes)) {
    // Two or more blank tiles are padding.
    return offset;
  }
  return isBlank(start) ? start : offset;
}

/** Both lists are in order. So is the result, in which no regions overlap. */
export function joinRegions(
  bytes: Uint8Array,
  found: readonly ScoredPlace[],
  declared: readonly ScoredPlace[],
  pointers: Pointers,
): ScoredPlace[] {
  // Each frame of a sprite is declared by itself.
  const sets = joined(
    declared,
    (first, second) =>
      !(first.compression || second.compression) &&
      endOf(first) === second.offset &&
      first.palette !== undefined &&
      first.palette === second.palette,
  );
  const isDeclared = new Set(sets);
  const all = [...outside(bytes, found, sets), ...sets].sort((a, b) => a.offset - b.offset);
  for (const [i, place] of all.entries()) {
    if (isDeclared.has(place)) continue;
    const [earliest, latest] = [i > 0 ? endOf(all[i - 1]) : 0, all[i + 1]?.offset ?? bytes.length];
    all[i] = grown(bytes, place, earliest, latest, pointers);
  }
  const regions = joined(
    all,
    (first, second) =>
      !isDeclared.has(first) &&
      !isDeclared.has(second) &&
      areOneSet(bytes, first, second, pointers),
  );
  return regions.map((region, i) => {
    if (region.compression || isDeclared.has(region)) return region;
    const offset = trueStart(bytes, region, i > 0 ? endOf(regions[i - 1]) : 0, pointers);
    return { ...region, offset, length: endOf(region) - offset };
  });
}
