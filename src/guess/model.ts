// The bits that it would take to code a reading as a picture. Every reading stands for the same
// bytes, so the bit counts can be compared across formats, depths and widths.
//
//   corner  up  ahead     Each pixel is coded as the first of left, up, ahead and corner that it
//   left    ?             equals, or as none. Probabilities are learnt from the pixels before it.

import type { CandidateFormat } from "./candidates.js";
import { gradientCoder, PaletteCoder } from "./colours.js";
import { CodeLength, SymbolCounts } from "./probability.js";
import { BLOCK, findRepeats, mixHash, PixelRows } from "./repeats.js";

const NONE = 4;
/**
 * A pixel's symbol is the neighbour that it equals (0 to 3), or `NONE`. Each context has a count
 * for each symbol, and then their total.
 */
const TOTAL = 5;
const SLOTS = 6;

const PATTERN_BITS = 6;
const ALL_ALIKE = (1 << PATTERN_BITS) - 1;
const DETAIL_BITS = 8;
const LEFT_EDGE = 1 << 6;
const TOP_EDGE = 1 << 7;
/** A context starts from a coarser estimate, weighted as if that came from this many pixels. */
const PATTERN_PRIOR = 2;
const DETAIL_PRIOR = 8;
/** A picture with fewer bits than this has no smooth shading. */
const MIN_GRADIENT_DEPTH = 4;

function symbolOf(pixel: number, left: number, up: number, ahead: number, corner: number): number {
  return pixel === left ? 0 : pixel === up ? 1 : pixel === ahead ? 2 : pixel === corner ? 3 : NONE;
}

/** Which of the six pairs of neighbours are alike. */
function patternOf(left: number, up: number, ahead: number, corner: number): number {
  return (
    +(up === left) |
    (+(ahead === left) << 1) |
    (+(ahead === up) << 2) |
    (+(corner === left) << 3) |
    (+(corner === up) << 4) |
    (+(corner === ahead) << 5)
  );
}

/** How many different colours the neighbours have. */
function coloursIn(pattern: number): number {
  return 1 + +((pattern & 0b1) === 0) + +((pattern & 0b110) === 0) + +((pattern & 0b111000) === 0);
}

/** Six more bits of context for pixel `i`, from the colour at its left and pixels further off. */
function surroundings(pixels: Uint16Array, i: number, width: number, depth: number): number {
  const left = pixels[i - 1];
  const far = i - 2 * width;
  const runs = +(pixels[i - 2] === left) | (+(pixels[far] === pixels[i - width]) << 1);
  if (depth > 1) return runs | (((left ^ (left >> 4) ^ (left >> 8) ^ (left >> 12)) & 15) << 2);
  // With two colours, shades are dithered, and only a wider view makes sense of that.
  return (
    runs |
    (left << 2) |
    (pixels[far - 1] << 3) |
    (pixels[far + 1] << 4) |
    (pixels[i - width + 2] << 5)
  );
}

const HASH_BITS = 16;
/** A prediction's weight is learnt separately for each history: which of the last 3 were right. */
const HISTORIES = 8;
const FIRST_WEIGHT = 0.2;

/**
 * Predicts a pixel as the colour last seen with the same six neighbours, and learns how often that
 * is right. The frames of a sprite sheet are nearly alike, but seldom lie on a grid of 8, so
 * repeats.ts misses them. Without this, the score would favour a wrong width that puts each frame
 * directly under the one before.
 */
class MatchModel {
  readonly #colours = new Int32Array(1 << HASH_BITS).fill(-1);
  readonly #credit = new Float64Array(HISTORIES).fill(FIRST_WEIGHT);
  readonly #uses = new Float64Array(HISTORIES).fill(1);
  readonly #sameColour = Array.from({ length: HISTORIES }, () => new SymbolCounts([0.5, 0.5]));
  #history = 0;

  /** Returns the predicted colour of pixel `i`, or -1, and stores its real one for next time. */
  predict(pixels: Uint16Array, i: number, width: number): number {
    const up = i - width;
    const beside = mixHash(0, (pixels[i - 2] << 16) | pixels[i - 1]);
    const corners = mixHash(beside, (pixels[up - 1] << 16) | pixels[up + 1]);
    const slot = mixHash(corners, (pixels[up - width] << 16) | pixels[up]) >>> (32 - HASH_BITS);
    const colour = this.#colours[slot];
    this.#colours[slot] = pixels[i];
    return colour;
  }

  /** Mixes a `probability` with the prediction's, which is 1 if it `agrees` and otherwise 0. */
  blend(probability: number, agrees: boolean): number {
    const history = this.#history;
    const weight = this.#credit[history] / this.#uses[history]++;
    const share = agrees ? weight : 0;
    const blended = share + (1 - weight) * probability;
    this.#credit[history] += share / blended;
    return blended;
  }

  /** The probability that the prediction is `right`, when it and the pixel match no neighbour. */
  colourProbability(right: boolean): number {
    return this.#sameColour[this.#history].observe(+right);
  }

  record(right: boolean): void {
    this.#history = (this.#history * 2 + +right) % HISTORIES;
  }
}

/** A context model. It learns one reading's probabilities as it goes, and adds up the bits. */
class PictureModel {
  readonly shapes = new CodeLength();
  readonly #byPalette = new CodeLength();
  readonly #byGradient = new CodeLength();
  readonly #match = new MatchModel();
  readonly #palette: PaletteCoder;
  readonly #gradient: ReturnType<typeof gradientCoder> | undefined;
  /** `broad` counts by pattern, and `fine` by pattern and detail. `fine` falls back on `broad`. */
  readonly #broad = new Int32Array(SLOTS << PATTERN_BITS);
  readonly #fine = new Int32Array(SLOTS << (PATTERN_BITS + DETAIL_BITS));
  /** For each pattern, the count that each possible symbol starts with. */
  readonly #priors: Float64Array;
  readonly #rows: PixelRows;
  readonly #depth: number;
  readonly #tiled: boolean;

  constructor(rows: PixelRows, depth: number, tiled: boolean) {
    this.#rows = rows;
    this.#depth = depth;
    this.#tiled = tiled;
    this.#palette = new PaletteCoder(depth, rows.pixels[0]);
    this.#gradient = depth >= MIN_GRADIENT_DEPTH ? gradientCoder(depth) : undefined;
    this.#priors = new Float64Array(1 << PATTERN_BITS).map(
      (_, pattern) => PATTERN_PRIOR / Math.min(coloursIn(pattern) + 1, 2 ** depth),
    );
  }

  get bits(): number {
    const byPalette = this.#byPalette.bits;
    const colours = this.#gradient ? Math.min(byPalette, this.#byGradient.bits) : byPalette;
    // The margin above the rows is filled with the first pixel, so add `depth` bits for that pixel.
    return this.#depth + this.shapes.bits + colours;
  }

  /** Codes the pixels from `start` up to `end`, which are one row of a block. */
  codeRun(start: number, end: number, topRow: boolean): void {
    const broad = this.#broad;
    const fine = this.#fine;
    const priors = this.#priors;
    const match = this.#match;
    const depth = this.#depth;
    const tiled = this.#tiled;
    const { pixels, width } = this.#rows;
    let left = pixels[start - 1];
    let corner = pixels[start - width - 1];
    let up = pixels[start - width];
    let probability = 1;
    // Tiles in a file need not fit together, so their edges have contexts of their own.
    let edges = tiled ? LEFT_EDGE | (topRow ? TOP_EDGE : 0) : 0;
    for (let i = start; i < end; i++) {
      const pixel = pixels[i];
      const ahead = pixels[i - width + 1];
      const symbol = symbolOf(pixel, left, up, ahead, corner);
      const pattern = patternOf(left, up, ahead, corner);
      const b = pattern * SLOTS;
      const f = ((pattern << DETAIL_BITS) | edges | surroundings(pixels, i, width, depth)) * SLOTS;
      const fallback =
        (broad[b + symbol]++ + priors[pattern]) / (broad[b + TOTAL]++ + PATTERN_PRIOR);
      const local =
        (fine[f + symbol]++ + DETAIL_PRIOR * fallback) / (fine[f + TOTAL]++ + DETAIL_PRIOR);
      // Where all neighbours are alike they identify no place, so the match model is skipped.
      const predicted = pattern === ALL_ALIKE ? -1 : match.predict(pixels, i, width);
      if (predicted < 0) probability *= local;
      else {
        const agrees = symbolOf(predicted, left, up, ahead, corner) === symbol;
        probability *= match.blend(local, agrees);
        if (agrees && symbol === NONE) probability *= match.colourProbability(pixel === predicted);
        match.record(pixel === predicted);
      }
      if (symbol === NONE && pixel !== predicted) this.#codeColour(pixel, left, up, ahead, corner);
      left = pixel;
      corner = up;
      up = ahead;
      edges &= TOP_EDGE;
    }
    this.shapes.add(probability);
  }

  #codeColour(pixel: number, left: number, up: number, ahead: number, corner: number): void {
    this.#byPalette.add(this.#palette.observe(pixel, left, up, ahead, corner));
    if (this.#gradient) this.#byGradient.add(this.#gradient(pixel, left, up));
  }
}

export function pictureBits(cells: Uint16Array, candidate: CandidateFormat, width: number): number {
  const rows = new PixelRows(cells, candidate.cell, width);
  const model = new PictureModel(rows, candidate.depth, candidate.tiled);
  const copies = findRepeats(rows, model.shapes);
  const across = Math.ceil(width / BLOCK);
  for (let y = 0; y < rows.height; y++) {
    const end = rows.rowStart(y) + rows.rowLength(y);
    for (let i = rows.rowStart(y), block = Math.floor(y / BLOCK) * across; i < end; i += BLOCK) {
      if (!copies[block++]) model.codeRun(i, Math.min(i + BLOCK, end), y % BLOCK === 0);
    }
  }
  return model.bits;
}
