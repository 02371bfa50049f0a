// Covers one frame with pieces as cheaply as it can. This is weighted set cover, which is NP-hard, so
// it is a beam search. Each step covers the first pixel that is left, in reading order. Partial
// covers that have cost about the same are compared by the prices of the pixels that they leave.

import type { Size } from "../picture/size.js";
import {
  largestOf,
  type Placement,
  type Priced,
  type Shape,
  usefulPlacements,
} from "./placement.js";
import { pixelPrices } from "./prices.js";

/** The pieces that a search may use. */
export interface Choices {
  /** Pieces of these sizes may go anywhere. */
  readonly anywhere: readonly Priced<Size>[];
  /** These may be used as well, each at its own cost. Each draws a pixel. */
  readonly listed: readonly Priced<Placement>[];
}

/** More of either takes longer, and may find a cheaper cover. */
export interface Effort {
  readonly beamWidth: number;
  readonly priceRounds: number;
}

/** The pieces of a partial cover, from the last to the first. */
interface Trail {
  readonly piece: Priced<Placement>;
  readonly earlier?: Trail;
}

/** A partial cover. */
interface Step {
  readonly trail?: Trail;
  readonly cost: number;
  /** The prices of the pixels that it leaves, added up. */
  readonly left: number;
  /** `cost`, and what `left` is likely to cost. */
  readonly estimate: number;
  /** What was open before its last piece. Most steps are dropped, and never need a copy of their own. */
  readonly before: OpenPixels;
}

interface OpenPixels {
  /** As the shape's `drawnBy`, but 0 where a pixel is covered. */
  readonly drawnBy: Uint16Array;
  readonly first: number;
}

/** Prices are whole numbers, so that their sums are exact. All of them together make about this. */
const PRICE_TOTAL = 2 ** 28;
/** The part of that which is spread evenly, so that no pixel is free. */
const EVEN_SHARE = 0.05;
/** There is at most one beam for each half tile of the shape. */
const PIXELS_PER_BEAM = 32;

/** Keeps the best steps, in order. Steps that leave the same sum very likely leave the same pixels. */
function keep(beam: Step[], step: Step, width: number): void {
  const twin = beam.findIndex(({ left }) => left === step.left);
  if (twin >= 0 && beam[twin].cost <= step.cost) return;
  if (twin >= 0) beam.splice(twin, 1);
  let at = beam.length;
  for (; at > 0 && beam[at - 1].estimate > step.estimate; at--) beam[at] = beam[at - 1];
  beam[at] = step;
  if (beam.length > width) beam.pop();
}

/** The prices as whole numbers, with what they came to before, and the number of opaque pixels. */
function wholePrices(
  { drawnBy }: Shape,
  exact: Float64Array,
): { prices: Int32Array; total: number; pixels: number } {
  let [total, pixels] = [0, 0];
  for (let pixel = 0; pixel < exact.length; pixel++) {
    if (drawnBy[pixel] === 0) continue;
    total += exact[pixel];
    pixels++;
  }
  const prices = new Int32Array(exact.length);
  for (let pixel = 0; pixel < exact.length; pixel++) {
    if (drawnBy[pixel] === 0) continue;
    const share = ((1 - EVEN_SHARE) * exact[pixel]) / total + EVEN_SHARE / pixels;
    // A little noise makes the sums of different sets of pixels differ.
    prices[pixel] = share * PRICE_TOTAL + (Math.imul(pixel, 0x9e3779b1) >>> 26) + 1;
  }
  return { prices, total, pixels };
}

class Search {
  readonly #shape: Shape;
  readonly #choices: Choices;
  readonly #beamWidth: number;
  readonly #prices: Int32Array;
  /** What one unit of price is likely to cost. */
  readonly #unitCost: number;
  /** Steps whose costs differ by less than this share a beam. */
  readonly #costPerBeam: number;
  readonly #beams: Step[][] = [];
  readonly #largest: Size;
  /** A summed-area table of the open pixels' prices, around the pixel that is being covered. */
  readonly #sums: Int32Array;
  readonly #listedAt = new Map<number, Priced<Placement>[]>();
  #best: Pick<Step, "trail" | "cost"> = { cost: Infinity };

  constructor(shape: Shape, choices: Choices, { beamWidth, priceRounds }: Effort) {
    const all = usefulPlacements(shape, choices.anywhere).concat(choices.listed);
    const { prices, total, pixels } = wholePrices(shape, pixelPrices(shape, all, priceRounds));
    const offered = [...choices.anywhere, ...choices.listed];
    const cheapest = offered.reduce((least, { cost }) => Math.min(least, cost), Infinity);
    const { width, height } = largestOf(offered);
    this.#shape = shape;
    this.#choices = choices;
    this.#beamWidth = beamWidth;
    this.#prices = prices;
    this.#unitCost = total / PRICE_TOTAL;
    this.#costPerBeam = Math.max(cheapest, (total * PIXELS_PER_BEAM) / pixels);
    this.#largest = { width, height };
    this.#sums = new Int32Array(2 * width * (height + 1));
  }

  run(): Placement[] {
    const left = this.#prices.reduce((sum, price) => sum + price, 0);
    const before = { drawnBy: this.#shape.drawnBy, first: 0 };
    this.#beams.push([{ cost: 0, left, estimate: 0, before }]);
    for (let beam = 0; beam < this.#beams.length; beam++) {
      for (const step of this.#beams[beam] ?? []) {
        if (step.cost < this.#best.cost) this.#branch(step, beam);
      }
      this.#beams[beam] = [];
    }
    const pieces: Placement[] = [];
    for (let { trail } = this.#best; trail; trail = trail.earlier) pieces.unshift(trail.piece);
    return pieces;
  }

  #openAfter({ before, trail }: Step): OpenPixels {
    const drawnBy = before.drawnBy.slice();
    const piece = trail?.piece;
    for (let row = 0; piece && row < piece.height; row++) {
      const start = (piece.y + row) * this.#shape.width + piece.x;
      for (let at = start; at < start + piece.width; at++)
        if ((drawnBy[at] >> piece.palette) & 1) drawnBy[at] = 0;
    }
    let { first } = before;
    while (drawnBy[first] === 0) first++;
    return { drawnBy, first };
  }

  #listedOver(pixel: number, x: number, y: number): Priced<Placement>[] {
    const found =
      this.#listedAt.get(pixel) ??
      this.#choices.listed.filter(
        (one) => one.x <= x && x < one.x + one.width && one.y <= y && y < one.y + one.height,
      );
    this.#listedAt.set(pixel, found);
    return found;
  }

  /** Fills `#sums` for a palette, from a top left corner on. */
  #sumPrices({ drawnBy }: OpenPixels, palette: number, left: number, top: number): void {
    const [sums, prices, { width, height }] = [this.#sums, this.#prices, this.#shape];
    const stride = 2 * this.#largest.width;
    const columns = Math.min(width - left, stride - 1);
    const rows = Math.min(height - top, this.#largest.height);
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      let pixel = (top + row) * width + left;
      for (let at = (row + 1) * stride + 1, end = at + columns; at < end; at++, pixel++) {
        if ((drawnBy[pixel] >> palette) & 1) sum += prices[pixel];
        sums[at] = sums[at - stride] + sum;
      }
    }
  }

  /** Tries each piece that covers the first pixel that a step leaves open. */
  #branch(from: Step, beam: number): void {
    const shape = this.#shape;
    const open = this.#openAfter(from);
    const [x, y] = [open.first % shape.width, Math.floor(open.first / shape.width)];
    const left = Math.max(0, x - this.#largest.width + 1);
    const [sums, stride] = [this.#sums, 2 * this.#largest.width];
    /** The price of what is open between two columns, above a row. All above `y` is covered. */
    const priceOf = (start: number, end: number, bottom: number): number =>
      sums[(bottom - y) * stride + end - left] - sums[(bottom - y) * stride + start - left];

    for (const palette of shape.palettes) {
      if (!((open.drawnBy[open.first] >> palette) & 1)) continue;
      this.#sumPrices(open, palette, left, y);
      for (const { width, height, cost } of this.#choices.anywhere) {
        const top = Math.min(y, shape.height - height);
        const last = Math.min(x, shape.width - width);
        for (let start = Math.max(0, x - width + 1), reach = 0; start <= last; start++) {
          // Skip a place if the next one loses no pixel, or if this one gains none on the one before.
          if (start < last && priceOf(start, start + 1, top + height) === 0) continue;
          if (priceOf(left, start + width, top + height) === reach) continue;
          reach = priceOf(left, start + width, top + height);
          const gain = priceOf(start, start + width, top + height);
          const into = this.#beamFor(from, beam, cost, gain);
          if (into)
            this.#add(into, from, open, { x: start, y: top, width, height, palette, cost }, gain);
        }
      }
      for (const piece of this.#listedOver(open.first, x, y)) {
        if (piece.palette !== palette) continue;
        const gain = priceOf(piece.x, piece.x + piece.width, piece.y + piece.height);
        const into = this.#beamFor(from, beam, piece.cost, gain);
        if (into) this.#add(into, from, open, piece, gain);
      }
    }
  }

  /** The beam for the step that adds a piece to `from`, or undefined if it is not worth keeping. */
  #beamFor(from: Step, earlierBeam: number, pieceCost: number, gain: number): Step[] | undefined {
    const cost = from.cost + pieceCost;
    if (cost >= this.#best.cost) return undefined;
    const at = Math.max(earlierBeam + 1, Math.floor(cost / this.#costPerBeam));
    this.#beams[at] ??= [];
    const beam = this.#beams[at];
    const left = from.left - gain;
    if (left === 0 || beam.length < this.#beamWidth) return beam;
    return cost + left * this.#unitCost < beam[beam.length - 1].estimate ? beam : undefined;
  }

  #add(beam: Step[], from: Step, before: OpenPixels, piece: Priced<Placement>, gain: number): void {
    const trail = { piece, earlier: from.trail };
    const cost = from.cost + piece.cost;
    const left = from.left - gain;
    if (left === 0) this.#best = { trail, cost };
    else
      keep(
        beam,
        { trail, cost, left, estimate: cost + left * this.#unitCost, before },
        this.#beamWidth,
      );
  }
}

/** Drops each piece whose pixels all have another piece too. */
function withoutSpares({ width, drawnBy }: Shape, pieces: readonly Placement[]): Placement[] {
  const counts = new Uint16Array(drawnBy.length);
  /** Adds `change` to the counts of a piece's pixels, and returns the least that they had. */
  const count = (piece: Placement, change: number): number => {
    let least = Infinity;
    for (let y = piece.y; y < piece.y + piece.height; y++) {
      for (let at = y * width + piece.x, end = at + piece.width; at < end; at++) {
        if (!((drawnBy[at] >> piece.palette) & 1)) continue;
        least = Math.min(least, counts[at]);
        counts[at] += change;
      }
    }
    return least;
  };
  for (const piece of pieces) count(piece, 1);
  return pieces.filter((piece) => {
    const isSpare = count(piece, 0) > 1;
    if (isSpare) count(piece, -1);
    return !isSpare;
  });
}

/** Pieces that draw all of a shape. */
export function coverShape(shape: Shape, choices: Choices, effort: Effort): Placement[] {
  if (shape.palettes.length === 0) return [];
  return withoutSpares(shape, new Search(shape, choices, effort).run());
}
