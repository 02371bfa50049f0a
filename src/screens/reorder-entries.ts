// Reorders the entries of palettes, so that more source tiles of the same shape can share a tile.
// Each step reorders one palette, the target, to use the tiles that some others already need.

import type { MachineColour } from "../palette/machine-colours.js";
import { PaletteAssigner, type PaletteAssignment } from "./assign-palettes.js";
import { type SubPalette, UNUSED } from "./colours.js";
import type { TiledPicture } from "./read-tiles.js";
import type { ScreenEncodeSettings } from "./settings.js";

/** The limit on work, counted as areas times steps. A screen of the usual size needs far less. */
const EFFORT = 5e5;
/** A shape that is stored in more ways than this says little about where its colours belong. */
const MAX_VARIANTS = 16;

/** Putting `colours` at `entries` of the target would let a source tile of `area` use an existing tile. */
interface Proposal {
  readonly area: number;
  readonly colours: readonly MachineColour[];
  readonly entries: readonly number[];
  readonly weight: number;
}

/**
 * Picks one of the `sets` of palettes, which come smallest first, and orders its entries. It prefers
 * the fewest palettes, then the fewest tiles. If those are too many, it adds palettes to save some.
 */
export function orderForFewestTiles(
  sets: readonly SubPalette[][],
  picture: TiledPicture,
  settings: ScreenEncodeSettings,
): PaletteAssignment {
  const { tileLimit } = settings;
  const orderer = new EntryOrderer(picture, settings);
  const fewest = sets[0].length;
  let best = orderer.order(sets[0]);
  // With one palette, the backdrop makes no difference to the tiles.
  for (const set of fewest > 1 ? sets.slice(1) : []) {
    if (set.length > fewest || orderer.isDone(best)) break;
    const next = orderer.order(set);
    if (next.tileCount < best.tileCount) best = next;
  }
  for (const set of orderer.bound <= tileLimit ? sets : []) {
    if (best.tileCount <= tileLimit || orderer.isDone(best)) break;
    const next = orderer.addPalettes(orderer.order(set), settings);
    if (next.tileCount < best.tileCount) best = next;
  }
  return best;
}

class EntryOrderer {
  /** No order of entries needs fewer tiles than there are shapes. */
  readonly bound: number;
  readonly #assigner: PaletteAssigner;
  /** Entry 0 is the same in every palette, and must stay there. */
  readonly #keepsEntryZero: boolean;
  #work = 0;

  constructor(picture: TiledPicture, { machine, flips }: ScreenEncodeSettings) {
    this.#assigner = new PaletteAssigner(picture, flips);
    this.#keepsEntryZero = !machine.opaque || picture.entryZero !== undefined;
    this.bound = new Set(this.#assigner.sources.map(({ shape }) => shape)).size;
  }

  /** The result never needs more tiles than `palettes` do as they are. */
  order(palettes: readonly SubPalette[]): PaletteAssignment {
    const plain = this.#assigner.assignTo(palettes);
    if (this.isDone(plain) || palettes.length === 1) return plain;
    const chained = this.#matchAll(this.#matchEarlier(plain));
    if (chained.tileCount === this.bound) return chained;
    const direct = this.#matchAll(plain);
    return chained.tileCount < direct.tileCount ? chained : direct;
  }

  /** While there are too many tiles, adds palettes that serve only to share more of them. */
  addPalettes(start: PaletteAssignment, settings: ScreenEncodeSettings): PaletteAssignment {
    const { palettes, tileCount } = start;
    if (tileCount <= settings.tileLimit || palettes.length === settings.paletteLimit) return start;
    const blank = this.#assigner.withTiles(palettes[0].colours.map(() => UNUSED));
    const larger = { ...start, palettes: [...palettes, blank] };
    const next = this.#step(larger, palettes.length, new Set(palettes.keys()));
    return next.tileCount < tileCount ? this.addPalettes(this.#matchAll(next), settings) : start;
  }

  /** Whether no more tiles can be saved, or no more time is to be spent on it. */
  isDone({ tileCount }: PaletteAssignment): boolean {
    return tileCount === this.bound || this.#work > EFFORT;
  }

  /**
   * Reorders the palettes one by one, each to match those before it. The next is the one that shares
   * most shapes with them. To match all the others at once would copy orders that conflict.
   */
  #matchEarlier(start: PaletteAssignment): PaletteAssignment {
    const { areas, sources } = this.#assigner;
    const shapes = start.palettes.map(() => new Set<number>());
    start.paletteOf.forEach((palette, area) => {
      for (const tile of areas[area].tiles) shapes[palette].add(sources[tile].shape);
    });
    const done = new Set<number>();
    const shapesDone = new Set<number>();
    let current = start;
    while (done.size < shapes.length && !this.isDone(current)) {
      const shared = shapes.map((own, i) =>
        done.has(i) ? -1 : [...own].filter((shape) => shapesDone.has(shape)).length,
      );
      const next = shared.indexOf(Math.max(...shared));
      if (shared[next] > 0) current = this.#step(current, next, done);
      done.add(next);
      for (const shape of shapes[next]) shapesDone.add(shape);
    }
    return current;
  }

  /** Reorders each palette in turn to match all the others, until none of them saves a tile. */
  #matchAll(start: PaletteAssignment): PaletteAssignment {
    const all = [...start.palettes.keys()];
    let best = start;
    for (let turn = 0, idle = 0; idle < all.length && !this.isDone(best); turn++, idle++) {
      const target = turn % all.length;
      const next = this.#step(best, target, new Set(all.toSpliced(target, 1)));
      if (next.tileCount >= best.tileCount) continue;
      best = next;
      idle = 0;
    }
    return best;
  }

  /**
   * Fills palette `target` anew, so that its areas can use the tiles of the `others`. It keeps the
   * colours that its areas need, and spends any room that is left on other areas.
   */
  #step(
    current: PaletteAssignment,
    target: number,
    others: ReadonlySet<number>,
  ): PaletteAssignment {
    const assigner = this.#assigner;
    const { areas } = assigner;
    this.#work += areas.length;
    const old = current.palettes[target].colours;
    const fixed = current.palettes[0].colours.slice(0, this.#keepsEntryZero ? 1 : 0);
    const palette = old.map((_, entry) => fixed[entry] ?? UNUSED);
    const needed = new Set(fixed);
    const admit = (area: number): void => {
      for (const colour of areas[area].colours) needed.add(colour);
    };
    const hasRoomFor = (area: number): boolean =>
      areas[area].colours.reduce((size, one) => size + Number(!needed.has(one)), needed.size) <=
      palette.length;
    for (const area of areas.keys()) if (current.paletteOf[area] === target) admit(area);

    const agrees = ({ colours, entries }: Proposal): boolean =>
      colours.every((one, i) => palette[entries[i]] === (palette.includes(one) ? one : UNUSED));
    const isApplied = ({ area, colours }: Proposal): boolean =>
      colours.every((one) => palette.includes(one)) &&
      areas[area].colours.every((one) => needed.has(one));
    const isOpen = (proposal: Proposal): boolean =>
      agrees(proposal) && !isApplied(proposal) && hasRoomFor(proposal.area);
    let proposals = findProposals(assigner, current, target, others, hasRoomFor).filter(isOpen);
    while (proposals.length > 0) {
      const { area, colours, entries } = bestSupported(proposals, palette);
      admit(area);
      for (const [i, colour] of colours.entries()) palette[entries[i]] = colour;
      proposals = proposals.filter(isOpen);
    }
    for (const one of [...old, ...needed]) {
      if (needed.has(one) && !palette.includes(one)) palette[palette.indexOf(UNUSED)] = one;
    }
    if (palette.every((colour, i) => colour === old[i])) return current;
    return assigner.assign(current.palettes.with(target, assigner.withTiles(palette)));
  }
}

/** The proposals that would let palette `target` use the tiles of the `others`. */
function findProposals(
  { areas, sources, tiles }: PaletteAssigner,
  { palettes, paletteOf, users }: PaletteAssignment,
  target: number,
  others: ReadonlySet<number>,
  hasRoomFor: (area: number) => boolean,
): Proposal[] {
  // The variants of a shape are the tiles in use that have it.
  const variantsOf = new Map<number, Set<number>>();
  paletteOf.forEach((palette, area) => {
    if (!others.has(palette)) return;
    for (const tile of palettes[palette].tilesFor[area] ?? []) {
      const variants = variantsOf.get(tiles[tile].shape) ?? new Set();
      if (variants.size < MAX_VARIANTS) variantsOf.set(tiles[tile].shape, variants.add(tile));
    }
  });

  const proposals: Proposal[] = [];
  const seen = new Set<number>();
  for (const [area, { tiles: sourceTiles }] of areas.entries()) {
    const mustMove = paletteOf[area] !== target;
    if (mustMove && !hasRoomFor(area)) continue;
    for (const [i, own] of (palettes[paletteOf[area]].tilesFor[area] ?? []).entries()) {
      // A source tile and its mirror images have the same proposals.
      const key = own * palettes.length + paletteOf[area];
      if (sourceTiles.length === 1 && seen.has(key)) continue;
      seen.add(key);
      const { shape, colourOrders } = sources[sourceTiles[i]];
      const variants = variantsOf.get(shape) ?? new Set();
      // A proposal weighs less if its area must move here from another palette, as its present tile
      // is saved only if every user of that tile moves too.
      const weight = 1 / (variants.size * colourOrders.length * (mustMove ? 2 * users[own] : 1));
      for (const variant of variants) {
        if (mustMove && palettes.some(({ tilesFor }) => tilesFor[area]?.[i] === variant)) continue;
        const { entries } = tiles[variant];
        for (const colours of colourOrders) proposals.push({ area, colours, entries, weight });
      }
    }
  }
  return proposals;
}

/**
 * Each proposal votes for its pairs of colour and entry. The winner is the one whose weakest new
 * pair has the most votes. A proposal that agrees with entries already filled gets a larger vote,
 * which keeps two good orders from being mixed into a bad one.
 */
function bestSupported(proposals: readonly Proposal[], palette: SubPalette): Proposal {
  const votes = new Map<MachineColour, Float64Array>();
  const votesFor = (colour: MachineColour): Float64Array => {
    const tally = votes.get(colour) ?? new Float64Array(palette.length);
    votes.set(colour, tally);
    return tally;
  };
  for (const { colours, entries, weight } of proposals) {
    let vote = weight;
    for (let i = 0; i < colours.length; i++) {
      if (entries[i] > 0 && palette[entries[i]] === colours[i]) vote *= 4;
    }
    for (let i = 0; i < colours.length; i++) votesFor(colours[i])[entries[i]] += vote;
  }
  let [best] = proposals;
  let most = 0;
  for (const proposal of proposals) {
    const { colours, entries } = proposal;
    let support = Infinity;
    for (let i = 0; i < colours.length; i++) {
      if (palette[entries[i]] !== UNUSED) continue;
      support = Math.min(support, votesFor(colours[i])[entries[i]]);
    }
    if (support > most) [best, most] = [proposal, support];
  }
  return best;
}
