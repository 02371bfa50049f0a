import type { Ink } from "../inks.js";
import { EMPTY, type SubPalette } from "../plan.js";
import type { Choice, Chooser } from "./choose.js";

/** Putting `inks` at `entries` would let a square of `area` use an existing tile. */
interface Proposal {
  readonly area: number;
  readonly inks: readonly Ink[];
  readonly entries: readonly number[];
  readonly weight: number;
}

/** A shape that is stored in more ways than this says little about where its inks belong. */
const MAX_VARIANTS = 16;

/** The proposals that would let sub-palette `target` use the tiles of those in `references`. */
function findProposals(
  { areas, squareShapes, patterns }: Chooser,
  { candidates, chosen, users }: Choice,
  target: number,
  references: ReadonlySet<number>,
  hasRoomFor: (area: number) => boolean,
): Proposal[] {
  const stored = new Map<number, Set<number>>();
  chosen.forEach((palette, area) => {
    if (!references.has(palette)) return;
    for (const pattern of candidates[palette].patterns[area] ?? []) {
      const variants = stored.get(patterns[pattern].shape) ?? new Set();
      if (variants.size < MAX_VARIANTS) stored.set(patterns[pattern].shape, variants.add(pattern));
    }
  });

  const proposals: Proposal[] = [];
  const seen = new Set<number>();
  for (const [area, { squares }] of areas.entries()) {
    const isOutsider = chosen[area] !== target;
    if (isOutsider && !hasRoomFor(area)) continue;
    for (const [i, own] of (candidates[chosen[area]].patterns[area] ?? []).entries()) {
      // A square and its mirror images have the same proposals.
      const key = own * candidates.length + chosen[area];
      if (squares.length === 1 && seen.has(key)) continue;
      seen.add(key);
      const { shape, inkOrders } = squareShapes[squares[i]];
      const variants = stored.get(shape) ?? new Set();
      // An outsider is an area of another sub-palette. Its proposal weighs less, as its present
      // tile is saved only if every user of that tile moves too.
      const weight = 1 / (variants.size * inkOrders.length * (isOutsider ? 2 * users[own] : 1));
      for (const variant of variants) {
        if (isOutsider && candidates.some((candidate) => candidate.patterns[area]?.[i] === variant))
          continue;
        const { entries } = patterns[variant];
        for (const inks of inkOrders) proposals.push({ area, inks, entries, weight });
      }
    }
  }
  return proposals;
}

/**
 * Each proposal votes for its pairs of ink and entry. The winner is the one whose weakest new pair
 * has the most votes. A proposal that agrees with entries already filled gets a larger vote, which
 * keeps two good layouts from being mixed into a bad one.
 */
function bestSupported(proposals: readonly Proposal[], palette: SubPalette): Proposal {
  const votes = new Map<Ink, Float64Array>();
  const votesFor = (ink: Ink): Float64Array => {
    const tally = votes.get(ink) ?? new Float64Array(palette.length);
    votes.set(ink, tally);
    return tally;
  };
  for (const { inks, entries, weight } of proposals) {
    let vote = weight;
    for (let i = 0; i < inks.length; i++) {
      if (entries[i] > 0 && palette[entries[i]] === inks[i]) vote *= 4;
    }
    for (let i = 0; i < inks.length; i++) votesFor(inks[i])[entries[i]] += vote;
  }
  let [best] = proposals;
  let most = 0;
  for (const proposal of proposals) {
    const { inks, entries } = proposal;
    let support = Infinity;
    for (let i = 0; i < inks.length; i++) {
      if (palette[entries[i]] === EMPTY) support = Math.min(support, votesFor(inks[i])[entries[i]]);
    }
    if (support > most) [best, most] = [proposal, support];
  }
  return best;
}

/**
 * Lays out sub-palette `target` anew, so that its areas can use the tiles of those in `references`.
 * It keeps the inks that its areas need, and spends any room that is left on other areas.
 */
export function refit(
  chooser: Chooser,
  choice: Choice,
  target: number,
  references: ReadonlySet<number>,
  zero: Ink | undefined,
): SubPalette {
  const { areas } = chooser;
  const old = choice.candidates[target].palette;
  const palette = old.map((_, entry) => (entry === 0 ? (zero ?? EMPTY) : EMPTY));
  const needed = new Set(zero === undefined ? [] : [zero]);
  const admit = (area: number): void => {
    for (const ink of areas[area].inks) needed.add(ink);
  };
  const hasRoomFor = (area: number): boolean =>
    areas[area].inks.reduce((size, ink) => size + Number(!needed.has(ink)), needed.size) <=
    palette.length;
  for (const area of areas.keys()) if (choice.chosen[area] === target) admit(area);

  const agrees = ({ inks, entries }: Proposal): boolean =>
    inks.every((ink, i) => palette[entries[i]] === (palette.includes(ink) ? ink : EMPTY));
  const isApplied = ({ area, inks }: Proposal): boolean =>
    inks.every((ink) => palette.includes(ink)) && areas[area].inks.every((ink) => needed.has(ink));
  const isOpen = (proposal: Proposal): boolean =>
    agrees(proposal) && !isApplied(proposal) && hasRoomFor(proposal.area);
  let proposals = findProposals(chooser, choice, target, references, hasRoomFor).filter(isOpen);
  while (proposals.length > 0) {
    const { area, inks, entries } = bestSupported(proposals, palette);
    admit(area);
    for (const [i, ink] of inks.entries()) palette[entries[i]] = ink;
    proposals = proposals.filter(isOpen);
  }
  for (const ink of [...old, ...needed]) {
    if (needed.has(ink) && !palette.includes(ink)) palette[palette.indexOf(EMPTY)] = ink;
  }
  return palette;
}
