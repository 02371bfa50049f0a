import { bandBytes, type CandidateFormat, candidates, wholeRowCandidates } from "./candidates.js";
import { pictureBits } from "./model.js";
import { plainBits } from "./probability.js";
import { BLOCK } from "./repeats.js";
import { likelyWidths, plausibleWidths } from "./widths.js";

export interface Reading extends CandidateFormat {
  readonly width: number;
  /** The share of bits saved by coding the bytes as this picture, not as data. May be negative. */
  readonly score: number;
}

interface WidthCost {
  readonly width: number;
  readonly bits: number;
}

/** Every candidate is tried at a few widths, and the best candidates at more. */
const FIRST_WIDTHS = 2;
const FINALISTS = 4;

/** The penalty for a partial last row. The right width leaves none, and most wrong widths do. */
const PARTIAL_ROW_BITS = 16;

/** Tile editors show this width, so another has to beat it by more than chance would. */
const SHEET_WIDTH = 128;
const SHEET_MARGIN = 1.01;

/**
 * A factor on the bits that penalises long, thin pictures. It is the relative cost of two more rows
 * and columns, minus that cost for a square. Without it, a wide or tall strip would win by putting
 * similar frames next to each other.
 */
function stripPenalty(width: number, height: number): number {
  return 1 + 2 * (1 / width + 1 / height - 2 / Math.sqrt(width * height));
}

/** One candidate, and the bits that it takes at each width tried so far. */
class WidthSearch {
  readonly likely: readonly number[];
  /** The widths that leave no partial row. */
  readonly whole: readonly number[];
  readonly #cells: Uint16Array;
  readonly #plausible: readonly number[];
  /** Fewest bits first. */
  readonly #results: WidthCost[] = [];
  readonly #totalBytes: number;

  constructor(
    readonly candidate: CandidateFormat,
    sample: Uint8Array,
    totalBytes: number,
  ) {
    this.#totalBytes = totalBytes;
    this.#cells = candidate.unpack(sample);
    this.#plausible = plausibleWidths(this.#cells.length, candidate);
    this.whole = this.#plausible.filter((width) => this.#isWhole(width));
    const likely = likelyWidths(this.#cells, candidate.cell, this.#plausible, this.whole);
    const usual = candidate.tiled && this.#plausible.includes(SHEET_WIDTH);
    this.likely = [...new Set(usual ? [SHEET_WIDTH, ...likely] : likely)];
    this.tryWidths(this.likely.slice(0, FIRST_WIDTHS));
  }

  get best(): WidthCost {
    return this.#results[0];
  }

  tryWidths(widths: readonly number[]): void {
    const cells = this.#cells;
    const results = this.#results;
    for (const width of this.#plausible.filter((some) => widths.includes(some))) {
      if (results.some((old) => old.width === width)) continue;
      const bits =
        pictureBits(cells, this.candidate, width) * stripPenalty(width, cells.length / width);
      results.push({ width, bits: this.#isWhole(width) ? bits : bits + PARTIAL_ROW_BITS });
    }
    results.sort((a, b) => a.bits - b.bits);
  }

  /** The results to list: one for a tile format, and the two best widths for a row format. */
  worthListing(): WidthCost[] {
    const { candidate, best } = this;
    const results = this.#results;
    if (!candidate.tiled) return results.slice(0, 2);
    // Unrelated tiles code best in a strip one tile wide. Score them so, but show a wider sheet.
    const sheet = results.find(({ width }) => width > candidate.cell.width) ?? best;
    const usual = results.find(({ width }) => width === SHEET_WIDTH);
    const { width } = usual && usual.bits < sheet.bits * SHEET_MARGIN ? usual : sheet;
    return [{ width, bits: best.bits }];
  }

  #isWhole(width: number): boolean {
    return this.#totalBytes % bandBytes(this.candidate, width) === 0;
  }
}

/** Tries more widths for the candidates that are ahead. */
function refine(searches: readonly WidthSearch[]): void {
  const leaders = (count: number): WidthSearch[] =>
    searches.toSorted((a, b) => a.best.bits - b.best.bits).slice(0, count);

  for (const search of leaders(FINALISTS)) search.tryWidths(search.likely);
  // In a map made of a few tiles, edges continue at many widths, and the right one may not stand
  // out. At 8 bits a pixel there are few pixels, so every multiple of 8 that fills its rows is
  // tried.
  for (const search of searches.filter(
    ({ candidate }) => !candidate.tiled && candidate.depth === 8,
  )) {
    search.tryWidths(search.whole.filter((width) => width % BLOCK === 0));
  }
  // Repeats and dithering make a multiple or a fraction of the width stand out.
  for (const search of leaders(FINALISTS)) {
    const { width } = search.best;
    search.tryWidths([width / 2, width / 3, width / 4, width * 2]);
  }
  // A wrong format often finds the right number of bytes in a row, so try that with the others.
  const strides = leaders(2).map(({ candidate, best }) => bandBytes(candidate, best.width));
  const close = leaders(2 * FINALISTS);
  for (const search of searches) {
    const shared = close.includes(search) ? strides : search.candidate.tiled ? [] : [strides[0]];
    search.tryWidths(shared.map((bytes) => bytes / bandBytes(search.candidate, 1)));
  }
}

/** The readings of `sample`, best first. It is some or all of a dump of `totalBytes`. */
export function rankReadings(sample: Uint8Array, totalBytes: number): Reading[] {
  const searches = candidates().map((candidate) => new WidthSearch(candidate, sample, totalBytes));
  // Skip refining for noise, which is slowest to try. A picture compresses even at a wrong width.
  if (searches.some(({ best }) => best.bits < sample.length * 8)) refine(searches);
  const wholeRows = wholeRowCandidates(sample)
    .map((candidate) => new WidthSearch(candidate, sample, totalBytes))
    .sort((a, b) => a.best.bits - b.best.bits);
  // Like any other format of rows, these are listed at two widths.
  searches.push(...wholeRows.slice(0, 2));
  const plain = plainBits(sample);
  return searches
    .flatMap((search) =>
      search
        .worthListing()
        .map(({ width, bits }) => ({ ...search.candidate, width, score: 1 - bits / plain })),
    )
    .sort((a, b) => b.score - a.score);
}
