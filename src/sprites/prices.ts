// Shares out the cost of a frame among its pixels, so that a search can tell how much work is left.
// A pixel at the tip of a sword is dear, since it takes a piece of its own. One in the middle of the
// body is almost free, since the pieces around it cover it anyway.
//
// The prices approach the dual solution of the linear program for set cover. Each round gives a
// placement more use if its pixels are worth more than it costs, and then raises the price of each
// pixel that is covered less than once.

import { AreaSums, type Placement, type Priced, type Shape } from "./placement.js";

/** Keeps every number far from zero, where floating point is slow and cannot recover. */
const LEAST = 1e-7;
const FIRST_PRICE = 0.05;

/** The placements that have one sub-palette. */
interface Layer {
  readonly palette: number;
  /** Four corners for each, as places in a table that is one wider and one higher than the shape. */
  readonly corners: Int32Array;
  readonly costs: Float64Array;
  /** How much of each placement the solution uses, as a fraction. */
  readonly uses: Float64Array;
}

function layerOf(shape: Shape, all: readonly Priced<Placement>[], palette: number): Layer {
  const own = all.filter((one) => one.palette === palette);
  const stride = shape.width + 1;
  const corners = new Int32Array(own.length * 4);
  const costs = new Float64Array(own.length);
  for (let i = 0; i < own.length; i++) {
    const { x, y, width, height, cost } = own[i];
    corners[i * 4] = y * stride + x;
    corners[i * 4 + 1] = y * stride + x + width;
    corners[i * 4 + 2] = (y + height) * stride + x;
    corners[i * 4 + 3] = (y + height) * stride + x + width;
    costs[i] = cost;
  }
  return { palette, corners, costs, uses: new Float64Array(own.length).fill(1) };
}

/** Adds to `coverage` how often a layer covers each pixel. `steps` is room to work in. */
function addCoverage(
  { width, height, drawnBy }: Shape,
  { palette, corners, uses }: Layer,
  steps: Float64Array,
  coverage: Float64Array,
): void {
  // Mark the corners of each placement, and then add up along both axes.
  const stride = width + 1;
  steps.fill(0);
  for (let i = 0; i < uses.length; i++) {
    steps[corners[i * 4]] += uses[i];
    steps[corners[i * 4 + 1]] -= uses[i];
    steps[corners[i * 4 + 2]] -= uses[i];
    steps[corners[i * 4 + 3]] += uses[i];
  }
  for (let y = 0, pixel = 0; y < height; y++) {
    let row = 0;
    for (let x = 0, at = y * stride; x < width; x++, at++, pixel++) {
      row += steps[at];
      steps[at] = y > 0 ? row + steps[at - stride] : row;
      if ((drawnBy[pixel] >> palette) & 1) coverage[pixel] += steps[at];
    }
  }
}

function adjustUses({ corners, costs, uses }: Layer, { sums }: AreaSums): void {
  for (let i = 0, at = 0; i < uses.length; i++, at += 4) {
    const worth =
      sums[corners[at]] - sums[corners[at + 1]] - sums[corners[at + 2]] + sums[corners[at + 3]];
    uses[i] = (uses[i] * worth) / costs[i] + LEAST;
  }
}

/** The price of each pixel. `placements` must be able to cover the shape. */
export function pixelPrices(
  shape: Shape,
  placements: readonly Priced<Placement>[],
  rounds: number,
): Float64Array {
  const { width, height, drawnBy } = shape;
  const layers = shape.palettes.map((palette) => layerOf(shape, placements, palette));
  const steps = new Float64Array((width + 1) * (height + 1));
  const worth = new AreaSums(shape);
  const coverage = new Float64Array(drawnBy.length);
  const prices = new Float64Array(drawnBy.length).fill(FIRST_PRICE);
  // Placements see each price divided by its pixel's coverage, which keeps the rounds from swinging.
  const offers = new Float64Array(drawnBy.length);

  for (let round = 0; round < rounds; round++) {
    coverage.fill(0);
    for (const layer of layers) {
      if (round > 0) adjustUses(layer, worth.fill(shape, layer.palette, offers));
      addCoverage(shape, layer, steps, coverage);
    }
    for (let pixel = 0; pixel < prices.length; pixel++) {
      if (drawnBy[pixel] === 0) continue;
      const covered = coverage[pixel] + LEAST;
      if (round > 0) prices[pixel] = prices[pixel] / Math.sqrt(covered) + LEAST;
      offers[pixel] = prices[pixel] / covered;
    }
  }
  return prices;
}
