// The bits that it takes to code a tile as a picture, at every offset at once.
//
// Tiles that start a row apart share all their rows but one. So each row is coded twice, under the
// row above it and as the top of a tile, and a tile's bits are a sum of those. The right phase is
// cheapest because it alone expects nothing across the seams between tiles.

import { glyphGains, letterGain } from "./glyphs.js";
import type { TileLayout } from "./layout.js";
import { bitsFor, DecayingCounts } from "./probability.js";

/** Colours are remembered for this many rows, and this probability is left for all others. */
const MEMORY = 12;
const ESCAPE = 0.05;
/** With 16 colours or more, this probability is for the entries near a neighbour's entry. */
const SHADING = 0.2;
const SHADED_DEPTH = 4;
/** The probability that the style is chosen anew at the next row. */
const SWITCH = 0.2;
/** In a tile's top row only the left neighbour votes. Its vote is one of these two. */
const SHORT_RUNS = 1;
const LONG_RUNS = 10;
/** Letters have a blank bottom row. Only that tells a font from the same font a row lower. */
const BLANK_FOOT_BITS = 0.9;
/** A letter saves this many times the bits of one of 1 bit, since its two colours are evidence too. */
const LETTER_WEIGHT = 2;

/** The probability of each difference between two indices, up or down. It halves at each step. */
const STEP_PROBABILITIES = Float64Array.from(
  { length: 256 },
  (_, step) => step && 0.5 ** (step + 1),
);

// The probability of a pixel, in three styles of art.
//
//   corner  up  ahead     Each colour among the neighbours gets a vote. One more vote is divided
//   left    ?             among all colours, by how often each was used lately. A colour's
//                         probability is its share of the votes.

/** A colour's vote is `base`, times a factor for each neighbour that has it. */
interface Style {
  readonly base: number;
  /** For the pixel at the left, and again for the one above. */
  readonly side: number;
  readonly ahead: number;
  readonly corner: number;
}

// Fitted to the ROMs of docs/roms.md. A low `corner` makes edges continue: if the corner has the
// colour of one side, the pixel most likely has that of the other.
const SHADED = { base: 0.18, side: 5.4, ahead: 1.5, corner: 1 };
const FLAT = { base: 2.8, side: 2.2, ahead: 0.8, corner: 0.22 };
const DITHERED = { base: 0.5, side: 0.5, ahead: 7, corner: 4 };
const STYLES: readonly Style[] = [SHADED, FLAT, DITHERED];

/** How many numbers `styleTable` has for each pattern of a pixel and its neighbours. */
const PER_PATTERN = 2 * STYLES.length;

/** Where `styleTable` has a pixel with these neighbours. Only which of them are alike matters. */
function patternIndex(
  pixel: number,
  left: number,
  up: number,
  ahead: number,
  corner: number,
): number {
  const alike =
    +(pixel === left) |
    (+(pixel === up) << 1) |
    (+(pixel === ahead) << 2) |
    (+(pixel === corner) << 3) |
    (+(left === up) << 4) |
    (+(left === ahead) << 5) |
    (+(left === corner) << 6) |
    (+(up === ahead) << 7) |
    (+(up === corner) << 8) |
    (+(ahead === corner) << 9);
  return alike * PER_PATTERN;
}

function voteFor(colour: number, neighbours: readonly number[], style: Style): number {
  const { base, side, ahead, corner } = style;
  const factors = [side, side, ahead, corner].filter((_, i) => neighbours[i] === colour);
  return factors.length > 0 ? factors.reduce((vote, factor) => vote * factor, base) : 0;
}

let table: Float64Array | undefined;

/** For each pattern and style, a and b: the probability is a * (the colour's recent share) + b. */
function styleTable(): Float64Array {
  if (table) return table;
  table = new Float64Array(1024 * PER_PATTERN);
  // Four colours make every pattern of neighbours, and a fifth is like none of them.
  const colours = [0, 1, 2, 3, 4];
  for (let digits = 0; digits < 256; digits += 4) {
    const neighbours = [0, 2, 4, 6].map((shift) => (digits >> shift) & 3);
    const [left, up, ahead, corner] = neighbours;
    for (const [i, style] of STYLES.entries()) {
      const votes = colours.map((colour) => voteFor(colour, neighbours, style));
      const total = votes.reduce((sum, vote) => sum + vote, 1);
      for (const pixel of colours) {
        table.set(
          [1 / total, votes[pixel] / total],
          patternIndex(pixel, left, up, ahead, corner) + 2 * i,
        );
      }
    }
  }
  return table;
}

/** What each row costs, by the offset at which it starts. */
interface RowBits {
  readonly under: Float32Array;
  readonly onTop: Float32Array;
  readonly isFlat: Uint8Array;
}

/** Codes every row that lies a whole number of rows after the offset `first`. */
function codeStrip(rows: Uint8Array, first: number, layout: TileLayout, bits: RowBits): void {
  const { side, rowStep, depth } = layout;
  const { under, onTop, isFlat } = bits;
  const factors = styleTable();
  const colours = new DecayingCounts(2 ** depth, MEMORY);
  const anyColour = ESCAPE / 2 ** depth;
  const shading = depth >= SHADED_DEPTH ? SHADING : 0;
  const shortStart = 0.5 / (1 + SHORT_RUNS) ** (side - 1);
  const longStart = 0.5 / (1 + LONG_RUNS) ** (side - 1);
  // The styles are unrolled, since nearly all of a search's time is spent here.
  let shaded = 1 / 3;
  let flat = 1 / 3;
  let dithered = 1 / 3;
  for (let at = first; at < under.length; at += rowStep) {
    const row = at * side;
    const above = Math.max(first, at - rowStep) * side;
    let up = rows[above];
    let left = up;
    let corner = up;
    let short = shortStart;
    let long = longStart;
    let repeats = 0;
    for (let x = 0; x < side; x++) {
      const pixel = rows[row + x];
      const ahead = rows[above + x + +(x + 1 < side)];
      const near =
        STEP_PROBABILITIES[Math.abs(pixel - left)] + STEP_PROBABILITIES[Math.abs(pixel - up)];
      const usual =
        anyColour + (1 - ESCAPE - shading) * colours.shareOf(pixel) + 0.5 * shading * near;
      const i = patternIndex(pixel, left, up, ahead, corner);
      shaded *= factors[i] * usual + factors[i + 1];
      flat *= factors[i + 2] * usual + factors[i + 3];
      dithered *= factors[i + 4] * usual + factors[i + 5];
      const repeat = +(pixel === left) & +(x > 0);
      short *= usual + SHORT_RUNS * repeat;
      long *= usual + LONG_RUNS * repeat;
      repeats += repeat;
      left = pixel;
      corner = up;
      up = ahead;
    }
    for (let x = 0; x < side; x++) colours.add(rows[row + x]);
    colours.decay();
    const sum = shaded + flat + dithered;
    under[at] = bitsFor(sum);
    onTop[at] = bitsFor(short + long);
    isFlat[at] = +(repeats === side - 1);
    const kept = (1 - SWITCH) / sum;
    shaded = shaded * kept + SWITCH / 3;
    flat = flat * kept + SWITCH / 3;
    dithered = dithered * kept + SWITCH / 3;
  }
}

/** For each multiple of `align`, the bits that it takes to code the tile that starts there. */
function pictureBitsByOffset(
  bytes: Uint8Array,
  plain: Float64Array,
  layout: TileLayout,
  align: number,
): Float32Array {
  const { side, rowStep, tileBytes } = layout;
  const { length } = bytes;
  const step = Math.min(align, rowStep);
  const rows = layout.topRows(bytes, step);
  const under = new Float32Array(length);
  const onTop = new Float32Array(length);
  const isFlat = new Uint8Array(length);
  for (let first = 0; first < rowStep; first += step) {
    codeStrip(rows, first, layout, { under, onTop, isFlat });
  }
  const bits = new Float32Array(length);
  for (let at = 0; at + tileBytes <= length; at += align) {
    let sum = onTop[at] + BLANK_FOOT_BITS * (isFlat[at] - isFlat[at + (side - 1) * rowStep]);
    for (let y = 1; y < side; y++) sum += under[at + y * rowStep];
    const foot = at + (side - 1) * rowStep;
    // Nearly all letters have a blank row at the top or the foot, and a few rows that are not.
    if (
      side === 8 &&
      isFlat[at] + isFlat[foot] > 0 &&
      isFlat[at + 3 * rowStep] + isFlat[at + 4 * rowStep] < 2
    ) {
      const letter = letterGain(
        rows,
        at * side,
        rowStep * side,
        rows[(isFlat[foot] ? foot : at) * side],
      );
      if (letter > 0)
        sum = Math.min(sum, plain[at + tileBytes] - plain[at]) - LETTER_WEIGHT * letter;
    }
    bits[at] = sum;
  }
  return bits;
}

/** The bits lost for each byte of a blank tile: a run survives a few blanks, but not padding. */
export const BLANK_LOSS = 0.02;
/**
 * The first tile that loses bits after one that gained may lose this many more than others. Without
 * that, half of a deep tile could pass for a shallow one, and the other half would cost too little.
 */
const BREAK_BITS = 12;

interface GainOptions {
  readonly align: number;
  /** Any tileset has some noisy tiles, so none loses over this many bits a byte. */
  readonly mostLoss: number;
  /** Plain data is charged this share more than it takes. */
  readonly leniency: number;
}

/**
 * For each multiple of `align`, the bits that are saved by coding a tile there as a picture, and not
 * as `cumulativePlainBits` did.
 */
export function tileGains(
  bytes: Uint8Array,
  plain: Float64Array,
  layout: TileLayout,
  { align, mostLoss, leniency }: GainOptions,
): Float32Array {
  if (layout.depth === 1) return glyphGains(bytes, layout, align);
  const { tileBytes } = layout;
  const picture = pictureBitsByOffset(bytes, plain, layout, align);
  const gains = new Float32Array(bytes.length);
  for (let at = 0, runEnd = 0; at + tileBytes <= bytes.length; at += align) {
    if (runEnd <= at) {
      runEnd = at + 1;
      while (runEnd < bytes.length && bytes[runEnd] === bytes[at]) runEnd++;
    }
    const breaks = at >= tileBytes && gains[at - tileBytes] > 0;
    const least = -mostLoss * tileBytes - (breaks ? BREAK_BITS : 0);
    const saved = Math.max(
      least,
      (1 + leniency) * (plain[at + tileBytes] - plain[at]) - picture[at],
    );
    gains[at] = runEnd >= at + tileBytes ? -BLANK_LOSS * tileBytes : saved;
  }
  return gains;
}
