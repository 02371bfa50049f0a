// The bits that it would take to code a reading as a picture. Every reading stands for the same
// bytes, so the counts compare across formats, depths and widths.
//
//   corner  up  ahead     Each pixel is coded as the first of left, up, ahead and corner that it
//   left    ?             equals, or as none. The odds are learnt from the pixels before it.

import type { Candidate } from "./candidates.js";
import { gradientCoder, PaletteCoder } from "./colours.js";
import { Grid } from "./grid.js";
import { Cost } from "./odds.js";
import { Recall } from "./recall.js";
import { BLOCK, findRepeats } from "./repeats.js";

const NONE = 4;
/**
 * A pixel's answer is the neighbour that it equals (0 to 3), or `NONE`. Each context has a count
 * for each answer, and then their total.
 */
const TOTAL = 5;
const SLOTS = 6;

const PATTERN_BITS = 6;
const ALL_ALIKE = (1 << PATTERN_BITS) - 1;
const DETAIL_BITS = 8;
const LEFT_EDGE = 1 << 6;
const TOP_EDGE = 1 << 7;
/** A context starts with its fallback odds, weighted as if they came from this many pixels. */
const PATTERN_TRUST = 2;
const DETAIL_TRUST = 8;
/** With fewer bits there is no smooth shading to speak of. */
const MIN_GRADIENT_DEPTH = 4;

function answerOf(pixel: number, left: number, up: number, ahead: number, corner: number): number {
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

/**
 * Six more bits of context for pixel `i`, from the colour at its left and from pixels further off.
 */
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

/** Learns one reading's odds as it goes over it, and adds up their cost. */
class Model {
  readonly shapes = new Cost();
  readonly #byPalette = new Cost();
  readonly #byGradient = new Cost();
  readonly #recall = new Recall();
  readonly #palette: PaletteCoder;
  readonly #gradient: ReturnType<typeof gradientCoder> | undefined;
  /** `broad` counts by pattern, and `fine` by pattern and detail. `fine` falls back on `broad`. */
  readonly #broad = new Int32Array(SLOTS << PATTERN_BITS);
  readonly #fine = new Int32Array(SLOTS << (PATTERN_BITS + DETAIL_BITS));
  /** For each pattern, the count that each possible answer starts with. */
  readonly #priors: Float64Array;
  readonly #grid: Grid;
  readonly #depth: number;
  readonly #tiled: boolean;

  constructor(grid: Grid, depth: number, tiled: boolean) {
    this.#grid = grid;
    this.#depth = depth;
    this.#tiled = tiled;
    this.#palette = new PaletteCoder(depth, grid.pixels[0]);
    this.#gradient = depth >= MIN_GRADIENT_DEPTH ? gradientCoder(depth) : undefined;
    this.#priors = new Float64Array(1 << PATTERN_BITS).map(
      (_, pattern) => PATTERN_TRUST / Math.min(coloursIn(pattern) + 1, 2 ** depth),
    );
  }

  get bits(): number {
    const { shapes } = this;
    const depth = this.#depth;
    const byPalette = this.#byPalette;
    const byGradient = this.#byGradient;
    const gradient = this.#gradient;
    const colours = gradient ? Math.min(byPalette.bits, byGradient.bits) : byPalette.bits;
    // The grid's margin is filled with the first pixel, so add `depth` bits for that pixel.
    return depth + shapes.bits + colours;
  }

  /** Codes the pixels from `start` up to `end`, which are one row of a block. */
  codeRun(start: number, end: number, topRow: boolean): void {
    const broad = this.#broad;
    const fine = this.#fine;
    const priors = this.#priors;
    const recall = this.#recall;
    const depth = this.#depth;
    const tiled = this.#tiled;
    const { pixels, width } = this.#grid;
    let left = pixels[start - 1];
    let corner = pixels[start - width - 1];
    let up = pixels[start - width];
    let odds = 1;
    // Tiles in a file need not fit together, so their edges have odds of their own.
    let edges = tiled ? LEFT_EDGE | (topRow ? TOP_EDGE : 0) : 0;
    for (let i = start; i < end; i++) {
      const pixel = pixels[i];
      const ahead = pixels[i - width + 1];
      const answer = answerOf(pixel, left, up, ahead, corner);
      const pattern = patternOf(left, up, ahead, corner);
      const b = pattern * SLOTS;
      const f = ((pattern << DETAIL_BITS) | edges | surroundings(pixels, i, width, depth)) * SLOTS;
      const fallback =
        (broad[b + answer]++ + priors[pattern]) / (broad[b + TOTAL]++ + PATTERN_TRUST);
      const local =
        (fine[f + answer]++ + DETAIL_TRUST * fallback) / (fine[f + TOTAL]++ + DETAIL_TRUST);
      // The memory is skipped where all neighbours are alike, as that identifies no place.
      const recalled = pattern === ALL_ALIKE ? -1 : recall.swap(pixels, i, width);
      if (recalled < 0) odds *= local;
      else {
        const agrees = answerOf(recalled, left, up, ahead, corner) === answer;
        odds *= recall.blend(local, agrees);
        if (agrees && answer === NONE) odds *= recall.colourOdds(pixel === recalled);
        recall.record(pixel === recalled);
      }
      if (answer === NONE && pixel !== recalled) this.#codeColour(pixel, left, up, ahead, corner);
      left = pixel;
      corner = up;
      up = ahead;
      edges &= TOP_EDGE;
    }
    this.shapes.add(odds);
  }

  #codeColour(pixel: number, left: number, up: number, ahead: number, corner: number): void {
    this.#byPalette.add(this.#palette.odds(pixel, left, up, ahead, corner));
    if (this.#gradient) this.#byGradient.add(this.#gradient(pixel, left, up));
  }
}

export function pictureBits(cells: Uint16Array, candidate: Candidate, width: number): number {
  const grid = new Grid(cells, candidate.cell, width);
  const model = new Model(grid, candidate.depth, candidate.tiled);
  const { copies, across } = findRepeats(grid, model.shapes);
  for (let y = 0; y < grid.height; y++) {
    const end = grid.rowStart(y) + grid.rowLength(y);
    for (let i = grid.rowStart(y), block = Math.floor(y / BLOCK) * across; i < end; i += BLOCK) {
      if (!copies[block++]) model.codeRun(i, Math.min(i + BLOCK, end), y % BLOCK === 0);
    }
  }
  return model.bits;
}
