import { plainBits } from "./baseline.js";
import { bandBytes, type Candidate, candidates } from "./candidates.js";
import { pictureBits } from "./model.js";
import { BLOCK } from "./repeats.js";
import { likelyWidths, plausibleWidths } from "./widths.js";

export interface Reading extends Candidate {
  readonly width: number;
  /** The share of bits that it saves over taking the bytes for no picture. Below 0 it loses. */
  readonly score: number;
}

interface Result {
  readonly width: number;
  readonly bits: number;
}

/** Every candidate is tried at a few widths, and the best of them at many. */
const FIRST_WIDTHS = 2;
const FINALISTS = 4;
const FINAL_WIDTHS = 8;

/** A whole picture ends with a whole row, as few wrong widths do. */
const PARTIAL_ROW_BITS = 16;

/** Tile editors show this width, so another has to beat it by more than chance would. */
const SHEET_WIDTH = 128;
const SHEET_MARGIN = 1.01;

/**
 * A factor for two more rows and columns, less what they would add to a square. Without it a strip,
 * lying or standing, would win by laying like frames together.
 */
function stripPenalty(width: number, height: number): number {
  return 1 + 2 * (1 / width + 1 / height - 2 / Math.sqrt(width * height));
}

/** One candidate, and the bits that it takes at each width tried so far. */
class Trial {
  readonly likely: readonly number[];
  /** The widths that leave no partial row. */
  readonly whole: readonly number[];
  private readonly cells: Uint16Array;
  private readonly plausible: readonly number[];
  /** Fewest bits first. */
  private readonly results: Result[] = [];

  constructor(
    readonly candidate: Candidate,
    sample: Uint8Array,
    private readonly totalBytes: number,
  ) {
    this.cells = candidate.unpack(sample);
    this.plausible = plausibleWidths(this.cells.length, candidate);
    this.whole = this.plausible.filter((width) => this.isWhole(width));
    const likely = likelyWidths(
      this.cells,
      candidate.cell,
      this.plausible,
      this.whole,
      FINAL_WIDTHS,
    );
    const usual = candidate.tiled && this.plausible.includes(SHEET_WIDTH);
    this.likely = [...new Set(usual ? [SHEET_WIDTH, ...likely] : likely)];
    this.tryWidths(this.likely.slice(0, FIRST_WIDTHS));
  }

  get best(): Result {
    return this.results[0];
  }

  tryWidths(widths: readonly number[]): void {
    const { cells, results } = this;
    for (const width of this.plausible.filter((some) => widths.includes(some))) {
      if (results.some((old) => old.width === width)) continue;
      const bits =
        pictureBits(cells, this.candidate, width) * stripPenalty(width, cells.length / width);
      results.push({ width, bits: this.isWhole(width) ? bits : bits + PARTIAL_ROW_BITS });
    }
    results.sort((a, b) => a.bits - b.bits);
  }

  /** A layout of tiles once, and rows at their two best widths. */
  worthListing(): Result[] {
    const { candidate, results, best } = this;
    if (!candidate.tiled) return results.slice(0, 2);
    // Tiles in no order code best as a strip, but that is no way to look at them.
    const sheet = results.find(({ width }) => width > candidate.cell.width) ?? best;
    const usual = results.find(({ width }) => width === SHEET_WIDTH);
    const { width } = usual && usual.bits < sheet.bits * SHEET_MARGIN ? usual : sheet;
    return [{ width, bits: best.bits }];
  }

  private isWhole(width: number): boolean {
    return this.totalBytes % bandBytes(this.candidate, width) === 0;
  }
}

/** Looks harder for the widths of the candidates that lead. */
function refine(trials: readonly Trial[]): void {
  const leaders = (count: number): Trial[] =>
    trials.toSorted((a, b) => a.best.bits - b.best.bits).slice(0, count);

  for (const trial of leaders(FINALISTS)) trial.tryWidths(trial.likely);
  // In a map made of a few tiles, edges go on at many widths, and the right one may not stand out.
  // A reading of whole bytes has few pixels, so it can afford to look at each.
  for (const trial of trials.filter(({ candidate }) => !candidate.tiled && candidate.depth === 8)) {
    trial.tryWidths(trial.whole.filter((width) => width % BLOCK === 0));
  }
  // Repeats and dithering make a multiple or a fraction of the width stand out.
  for (const trial of leaders(FINALISTS)) {
    const { width } = trial.best;
    trial.tryWidths([width / 2, width / 3, width / 4, width * 2]);
  }
  // A wrong format often finds the right number of bytes in a row, so pass that on.
  const strides = leaders(2).map(({ candidate, best }) => bandBytes(candidate, best.width));
  const close = leaders(2 * FINALISTS);
  for (const trial of trials) {
    const shared = close.includes(trial) ? strides : trial.candidate.tiled ? [] : [strides[0]];
    trial.tryWidths(shared.map((bytes) => bytes / bandBytes(trial.candidate, 1)));
  }
}

/** The readings of `sample`, best first. It is some or all of a dump of `totalBytes`. */
export function rankReadings(sample: Uint8Array, totalBytes: number): Reading[] {
  const trials = candidates().map((candidate) => new Trial(candidate, sample, totalBytes));
  // A picture shrinks a little even at a wrong width. Noise does not, and is the slowest to try.
  if (trials.some(({ best }) => best.bits < sample.length * 8)) refine(trials);
  const plain = plainBits(sample);
  return trials
    .flatMap((trial) =>
      trial
        .worthListing()
        .map(({ width, bits }) => ({ ...trial.candidate, width, score: 1 - bits / plain })),
    )
    .sort((a, b) => b.score - a.score);
}
