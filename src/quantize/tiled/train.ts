// Chooses sub-palettes and each area's use of them together. It is k-means on two levels: each area
// takes the sub-palette that suits it best, and each colour moves to the mean of its pixels.
//
// That settles in the first hollow that it finds, so three things keep it moving. The sub-palettes
// grow a colour at a time. Each round sees a different part of the pixels, which shakes areas loose.
// And colours are swapped for better ones, since a machine's coarse steps stop them from creeping.

import type { Sample } from "./sample.js";
import { steadyRandom } from "./scene.js";
import type { SubPalettes } from "./sub-palettes.js";
import { Swapper } from "./swap.js";

/** The rounds that the sub-palettes get while they grow, all told, which see one pixel in `step`. */
const GROWING = { rounds: 60, step: 8 };

/** The rounds after that. Colours move freely until they must `snap` to the machine's. */
const SCHEDULE = [
  { rounds: 32, step: 8, snap: false },
  { rounds: 28, step: 4, snap: false },
  { rounds: 10, step: 2, snap: true },
  { rounds: 3, step: 1, snap: true },
];
const ROUNDS_FOR_A_SWAP = 3;

/** Each area takes its best sub-palette, judged by every `step`th pixel. Returns each area's error. */
export function chooseForAreas(
  { pixels, starts }: Sample,
  palettes: SubPalettes,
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

/** `chosen` with each area of `own` given to its `heir`, or undefined if one of them has none. */
function movedFrom(
  chosen: Uint8Array,
  own: number,
  heir: (area: number) => number | undefined,
): Uint8Array | undefined {
  const moved = chosen.slice();
  for (let area = 0; area < chosen.length; area++) {
    const palette = chosen[area] === own ? heir(area) : chosen[area];
    if (palette === undefined) return undefined;
    moved[area] = palette;
  }
  return moved;
}

class Trainer {
  readonly #chosen: Uint8Array;
  readonly #random = steadyRandom();
  readonly #swapper: Swapper;
  readonly #sample: Sample;
  readonly #palettes: SubPalettes;

  constructor(sample: Sample, palettes: SubPalettes) {
    this.#sample = sample;
    this.#palettes = palettes;
    this.#chosen = new Uint8Array(sample.starts.length - 1);
    this.#swapper = new Swapper(sample, palettes, this.#chosen, this.#random);
  }

  train(): void {
    const palettes = this.#palettes;
    const { isCoarse } = palettes;
    const roundsForEach = Math.ceil(GROWING.rounds / (palettes.size - palettes.filled));
    while (palettes.filled < palettes.size) {
      this.#swapper.addEntry(isCoarse);
      for (let i = 0; i < roundsForEach; i++) this.#round(GROWING.step, isCoarse);
    }
    for (const { rounds, step, snap } of SCHEDULE) {
      for (let i = 0; i < rounds; i++) {
        this.#round(step, snap || isCoarse);
        if (i % ROUNDS_FOR_A_SWAP === 0) this.#swapper.swap(snap || isCoarse, step);
      }
    }
    this.#keepFlatColours();
  }

  /**
   * Where most of a slot's pixels have one colour, it takes just that. Their mean would differ a
   * little in each sub-palette, and so turn a flat area into blocks.
   */
  #keepFlatColours(): void {
    const palettes = this.#palettes;
    const { pixels, starts } = this.#sample;
    const words = new Uint32Array(pixels.buffer);
    const sums = new Float64Array(palettes.count * palettes.size * 4);
    const tallies = new Map<number, Map<number, number>>();
    for (const [area, palette] of this.#chosen.entries()) {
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

  #round(step: number, snap: boolean): void {
    const skip = Math.floor(this.#random() * step);
    const errors = chooseForAreas(this.#sample, this.#palettes, this.#chosen, step, skip);
    this.#freeNeedless(errors, step, skip);
    this.#employIdle(errors);
    this.#move(snap, step, Math.floor(this.#random() * step));
  }

  /**
   * Takes all its areas from a sub-palette if others serve them just as well. Otherwise flat areas,
   * such as a border, could keep several sub-palettes for their one colour.
   */
  #freeNeedless(errors: Float64Array, step: number, skip: number): void {
    const palettes = this.#palettes;
    const { pixels, starts } = this.#sample;
    const chosen = this.#chosen;
    const serves = (palette: number, area: number): boolean =>
      palettes.error(pixels, starts[area] + skip, starts[area + 1], step, palette, Infinity) <=
      errors[area];
    const inUse = new Set(chosen);
    for (const own of inUse) {
      const others = [...inUse].filter((palette) => palette !== own);
      const moved = movedFrom(chosen, own, (area) => others.find((other) => serves(other, area)));
      if (!moved) continue;
      chosen.set(moved);
      inUse.delete(own);
    }
  }

  /** A sub-palette that no area has takes the worst area, and starts from that area's colours. */
  #employIdle(errors: Float64Array): void {
    const { colours, count, size } = this.#palettes;
    const chosen = this.#chosen;
    for (let idle = 0; idle < count; idle++) {
      if (chosen.includes(idle)) continue;
      const worst = errors.indexOf(errors.reduce((most, error) => Math.max(most, error)));
      colours.copyWithin(idle * size * 3, chosen[worst] * size * 3, (chosen[worst] + 1) * size * 3);
      chosen[worst] = idle;
      errors[worst] = -1;
    }
  }

  #move(snap: boolean, step: number, skip: number): void {
    const palettes = this.#palettes;
    const { pixels, starts } = this.#sample;
    const sums = new Float64Array(palettes.count * palettes.size * 4);
    for (const [area, palette] of this.#chosen.entries()) {
      for (let at = (starts[area] + skip) * 4; at < starts[area + 1] * 4; at += step * 4) {
        const into = palettes.slotOf(palette, palettes.nearest(pixels, at, palette)) * 4;
        for (let i = 0; i < 4; i++) sums[into + i] += pixels[at + i];
      }
    }
    palettes.moveTo(sums, snap);
  }
}

/** Fills the entries that have no colour yet. The sample must have a pixel. */
export function train(sample: Sample, palettes: SubPalettes): void {
  new Trainer(sample, palettes).train();
}
