// The parse for formats that can repeat their last distance. In those, the cheapest path to a place
// need not be the best one to continue. Einar Saukas's ZX0 keeps a path for every distance, but then
// each byte takes time in proportion to the window. This is a beam search instead: it keeps the
// paths that are within a few bytes of the best. Emmanuel Marty's salvador showed how little that
// loses.
//
//   path     a chain of copies, with literals between them, that writes the data up to some place
//   repeat   a copy that takes its distance from the copy before it
//   window   a range of distances that all cost the same

import { highestBit } from "../bits.js";
import { Arrivals, type Copy, type Prices } from "./arrivals.js";
import { Beam } from "./beam.js";
import { Endings } from "./endings.js";
import { MatchFinder, SortedSuffixes } from "./matches.js";

/** The most data to give the search, which is slow, and holds over 100 bytes for each byte. */
export const SEARCH_LIMIT = 2 ** 21;

/** A match is tried at every length up to this. */
const EVERY_LENGTH = 64;

/** A long match is cut short only where its length is about to cost more. */
function nextLength(length: number, longest: number): number {
  if (length < EVERY_LENGTH || length === longest) return length + 1;
  return Math.min(longest, 2 << highestBit(length));
}

/** Tries each length of match from `at`, in the nearest window that has it. */
function tryMatches(at: number, finders: readonly MatchFinder[], arrivals: Arrivals): void {
  let length = 2;
  for (const finder of finders) {
    const { distance, length: longest } = finder;
    for (; length <= longest; length = nextLength(length, longest)) {
      const end = at + length;
      const bits = arrivals.bitsWith(at, end, distance);
      if (arrivals.improves(end, bits)) arrivals.record(arrivals.copy(at, end, distance, bits));
    }
  }
}

/** The copies of the shortest stream that the search finds, in order. The rest is literals. */
export function cheapestCopies(data: Uint8Array, prices: Prices): Copy[] {
  const windows = prices.windows.filter((_, i, all) => i === 0 || all[i - 1] < data.length);
  const suffixes = new SortedSuffixes(data);
  const finders = windows.map((farthest) => new MatchFinder(suffixes, 1, farthest));
  const arrivals = new Arrivals(data.length, prices);
  const beam = new Beam(data, prices, arrivals);
  const endings = new Endings(data, windows, arrivals);

  for (let at = 1; at <= data.length; at++) {
    beam.arrive(at);
    arrivals.settle(at);
    if (at === data.length) break;
    beam.advance(at);
    const best = arrivals.bestCopy(at);
    if (best && data[at] !== data[at - best.distance]) beam.add(best);
    endings.feed(at, beam);
    for (const finder of finders) finder.moveTo(at);
    tryMatches(at, finders, arrivals);
  }
  return arrivals.path();
}
