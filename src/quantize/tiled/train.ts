// Chooses the sub-palettes, and which one each area uses, by k-means on two levels: each area takes
// the sub-palette that suits it best, and each colour moves to the mean of its pixels.
//
// On its own, that stops in the first local minimum. Three things help it further. The sub-palettes
// grow by one colour at a time. Each round samples other pixels, so areas can change sub-palette.
// And colours are swapped for better ones, since they cannot move gradually in a coarse gamut.

import { type AreaSample, steadyRandom } from "./cells.js";
import type { WorkingPalettes } from "./sub-palettes.js";

/** The total of rounds while the sub-palettes grow. A round samples one pixel in `step`. */
const GROWING = { rounds: 60, step: 8 };

/** The rounds after that. Colours move freely until they must `snap` to the machine's. */
const SCHEDULE = [
  { rounds: 32, step: 8, snap: false },
  { rounds: 28, step: 4, snap: false },
  { rounds: 10, step: 2, snap: true },
  { rounds: 3, step: 1, snap: true },
];
const ROUNDS_FOR_A_SWAP = 3;
/** How many colours are tried for one swap. */
const TRIES = 8;
/** More than the squared distance between any two colours. */
const FAR = 1e6;

/** Some pixels' offsets, and for each its nearest entry, the distance to that, and to the second nearest. */
type Distances = Record<"places" | "entries" | "nearest" | "second", number[]>;

/** Each area takes its best sub-palette, judged by every `step`th pixel. Returns each area's error. */
export function chooseForAreas(
  { pixels, starts }: AreaSample,
  palettes: WorkingPalettes,
  chosen: Uint8Array,
  step = 1,
  skip = 0,
): Float64Array {
  const errors = new Float64Array(chosen.length);
  for (let area = 0; area < chosen.length; area++) {
    const [from, to, own] = [starts[area] + skip, starts[area + 1], chosen[area]];
    let least = palettes.error(pixels, from, to, step, own, Infinity);
    for (let palette = 0; palette < palettes.count; palette++) {
      if (palette === own) continue;
      const error = palettes.error(pixels, from, to, step, palette, least);
      if (error >= least) continue;
      least = error;
      chosen[area] = palette;
    }
    errors[area] = least;
  }
  return errors;
}

/** Fills the entries that have no colour yet. The sample must have a pixel. */
export function trainPalettes(sample: AreaSample, palettes: WorkingPalettes): void {
  const chosen = new Uint8Array(sample.starts.length - 1);
  const training = { ...sample, palettes, chosen, random: steadyRandom() };
  const { isCoarse } = palettes;
  const roundsForEach = Math.ceil(GROWING.rounds / (palettes.size - palettes.filled));
  while (palettes.filled < palettes.size) {
    addEntry(training, isCoarse);
    for (let i = 0; i < roundsForEach; i++) runRound(training, GROWING.step, isCoarse);
  }
  for (const { rounds, step, snap } of SCHEDULE) {
    for (let i = 0; i < rounds; i++) {
      runRound(training, step, snap || isCoarse);
      if (i % ROUNDS_FOR_A_SWAP === 0) swapColours(training, step, snap || isCoarse);
    }
  }
  keepFlatColours(training);
}

interface Training extends AreaSample {
  readonly palettes: WorkingPalettes;
  /** The sub-palette of each area. */
  readonly chosen: Uint8Array;
  random(): number;
}

function runRound(training: Training, step: number, snap: boolean): void {
  const { palettes, chosen, random } = training;
  const skip = Math.floor(random() * step);
  const errors = chooseForAreas(training, palettes, chosen, step, skip);
  freeRedundantPalettes(training, errors, step, skip);
  restartUnusedPalettes(training, errors);
  moveColours(training, step, Math.floor(random() * step), snap);
}

/**
 * Takes all its areas from a sub-palette if others serve them just as well. Otherwise flat areas,
 * such as a border, could keep several sub-palettes for their one colour.
 */
function freeRedundantPalettes(
  training: Training,
  errors: Float64Array,
  step: number,
  skip: number,
): void {
  const { pixels, starts, palettes, chosen } = training;
  const serves = (palette: number, area: number): boolean =>
    palettes.error(pixels, starts[area] + skip, starts[area + 1], step, palette, Infinity) <=
    errors[area];
  const inUse = new Set(chosen);
  for (const own of inUse) {
    const others = [...inUse].filter((palette) => palette !== own);
    const moved = chosen.slice();
    const allCanMove = chosen.every((palette, area) => {
      if (palette === own) moved[area] = others.find((other) => serves(other, area)) ?? own;
      return moved[area] !== own;
    });
    if (!allCanMove) continue;
    chosen.set(moved);
    inUse.delete(own);
  }
}

/** A sub-palette that no area has takes the worst area, and starts from that area's colours. */
function restartUnusedPalettes({ palettes, chosen }: Training, errors: Float64Array): void {
  const { colours, count, size } = palettes;
  for (let unused = 0; unused < count; unused++) {
    if (chosen.includes(unused)) continue;
    const worst = errors.indexOf(errors.reduce((most, error) => Math.max(most, error)));
    colours.copyWithin(unused * size * 3, chosen[worst] * size * 3, (chosen[worst] + 1) * size * 3);
    chosen[worst] = unused;
    errors[worst] = -1;
  }
}

function moveColours(training: Training, step: number, skip: number, snap: boolean): void {
  const { pixels, starts, palettes, chosen } = training;
  const sums = new Float64Array(palettes.count * palettes.size * 4);
  for (const [area, palette] of chosen.entries()) {
    for (let at = (starts[area] + skip) * 4; at < starts[area + 1] * 4; at += step * 4) {
      const into = palettes.slotOf(palette, palettes.nearest(pixels, at, palette)) * 4;
      for (let i = 0; i < 4; i++) sums[into + i] += pixels[at + i];
    }
  }
  palettes.moveTo(sums, snap);
}

/**
 * Where most of a slot's pixels have one colour, it takes exactly that. Their mean would differ a
 * little in each sub-palette, and so turn a flat area into blocks.
 */
function keepFlatColours({ pixels, starts, palettes, chosen }: Training): void {
  const words = new Uint32Array(pixels.buffer);
  const sums = new Float64Array(palettes.count * palettes.size * 4);
  const tallies = new Map<number, Map<number, number>>();
  for (const [area, palette] of chosen.entries()) {
    for (let pixel = starts[area]; pixel < starts[area + 1]; pixel++) {
      const slot = palettes.slotOf(palette, palettes.nearest(pixels, pixel * 4, palette));
      const tally = tallies.get(slot) ?? new Map<number, number>();
      tallies.set(slot, tally.set(words[pixel], (tally.get(words[pixel]) ?? 0) + 1));
    }
  }
  for (const [slot, tally] of tallies) {
    const total = [...tally.values()].reduce((sum, count) => sum + count);
    const [word] = [...tally].find(([, count]) => 2 * count > total) ?? [];
    if (word !== undefined) sums.set(new Uint8Array(Uint32Array.of(word).buffer), slot * 4);
  }
  palettes.moveTo(sums, true);
}

/** Gives each sub-palette one more colour. */
function addEntry(training: Training, snap: boolean): void {
  const { palettes } = training;
  const all = measure(training, palettes.filled === palettes.first ? 1 : 4);
  for (const [palette, own] of all.entries()) {
    const distances = own.places.length > 0 ? own : joined(all);
    tryColours(training, distances, palette, [palettes.filled], snap, -Infinity);
  }
  palettes.filled++;
}

/** Replaces a colour of each sub-palette, where that lessens the error of every `step`th pixel. */
function swapColours(training: Training, step: number, snap: boolean): void {
  const { size, firstFree, zero } = training.palettes;
  const isShared = zero === "shared" && firstFree === 0;
  const own = [...Array(size).keys()].slice(isShared ? 1 : firstFree);
  for (const [palette, distances] of measure(training, step).entries()) {
    tryColours(training, distances, palette, own, snap, 0);
  }
  if (isShared) tryColours(training, joined(measure(training, Math.max(step, 4))), 0, [0], snap, 0);
}

/** For each sub-palette, the distances of every `step`th pixel of its areas. */
function measure(
  { pixels, starts, palettes, chosen, random }: Training,
  step: number,
): Distances[] {
  const all = Array.from({ length: palettes.count }, () => joined([]));
  const skip = Math.floor(random() * step);
  for (const [area, palette] of chosen.entries()) {
    const found = all[palette];
    const from = Math.min(starts[area] + skip, starts[area + 1] - 1);
    for (let at = Math.max(from, starts[area]) * 4; at < starts[area + 1] * 4; at += step * 4) {
      let [best, nearest, second] = [0, FAR, FAR];
      for (let entry = palettes.first; entry < palettes.filled; entry++) {
        const distance = palettes.distance(pixels, at, palette * palettes.size + entry);
        if (distance >= second) continue;
        second = Math.max(nearest, distance);
        if (distance < nearest) best = entry;
        nearest = Math.min(nearest, distance);
      }
      found.places.push(at);
      found.entries.push(best);
      found.nearest.push(nearest);
      found.second.push(second);
    }
  }
  return all;
}

function joined(parts: readonly Distances[]): Distances {
  const all = (key: keyof Distances): number[] =>
    ([] as number[]).concat(...parts.map((part) => part[key]));
  const [places, entries] = [all("places"), all("entries")];
  return { places, entries, nearest: all("nearest"), second: all("second") };
}

/**
 * Tries the colours of pixels that are badly served, as k-means++ does, and weighs each against all
 * the `open` entries in one pass, as FastPAM does. It makes the best swap that gains over `least`.
 */
function tryColours(
  { pixels, palettes, random }: Training,
  { places, entries, nearest, second }: Distances,
  palette: number,
  open: readonly number[],
  snap: boolean,
  least: number,
): void {
  const total = nearest.reduce((sum, distance) => sum + distance, 0);
  let best: [entry: number, r: number, g: number, b: number] | undefined;
  for (let tried = 0; tried < TRIES && places.length > 0; tried++) {
    let pick = 0;
    let left = random() * total;
    while (pick < places.length - 1 && left > nearest[pick]) left -= nearest[pick++];
    const [red, green, blue] = pixels.subarray(places[pick]);
    const [r, g, b] = snap ? palettes.snapped(red, green, blue) : [red, green, blue];
    let gain = 0;
    const losses = new Float64Array(palettes.size);
    for (let i = 0; i < places.length; i++) {
      const at = places[i];
      const distance =
        (r - pixels[at]) ** 2 + (g - pixels[at + 1]) ** 2 + (b - pixels[at + 2]) ** 2;
      if (distance < nearest[i]) gain += nearest[i] - distance;
      else losses[entries[i]] += Math.min(distance, second[i]) - nearest[i];
    }
    for (const entry of open) {
      if (gain - losses[entry] <= least) continue;
      least = gain - losses[entry];
      best = [entry, r, g, b];
    }
  }
  if (!best) return;
  const [entry, r, g, b] = best;
  palettes.set(palettes.slotOf(palette, entry), r, g, b, false);
}
