import type { Sample } from "./sample.js";
import type { SubPalettes } from "./sub-palettes.js";

/** How many colours are tried for one place. */
const TRIES = 8;

/** Some pixels, and for each its nearest entry, the distance to that, and the distance to the next. */
interface Survey {
  readonly places: number[];
  readonly entries: number[];
  readonly nearest: number[];
  readonly second: number[];
}

/** Further than any two colours are. */
const FAR = 1e6;

/**
 * Finds new colours for sub-palettes. It tries those of pixels that are badly served, as k-means++
 * does, and weighs each against every entry that it could replace in one pass, as FastPAM does.
 */
export class Swapper {
  readonly #sample: Sample;
  readonly #palettes: SubPalettes;
  readonly #chosen: Uint8Array;
  readonly #random: () => number;

  constructor(sample: Sample, palettes: SubPalettes, chosen: Uint8Array, random: () => number) {
    this.#sample = sample;
    this.#palettes = palettes;
    this.#chosen = chosen;
    this.#random = random;
  }

  /** Gives each sub-palette one more colour. */
  addEntry(snap: boolean): void {
    const palettes = this.#palettes;
    const entry = palettes.filled;
    const surveys = this.#survey(entry === palettes.first ? 1 : 4);
    for (const [palette, own] of surveys.entries()) {
      const survey = own.places.length > 0 ? own : joined(surveys);
      this.#improve(survey, palette, [entry], snap, -Infinity);
    }
    palettes.filled++;
  }

  /** Replaces a colour of each sub-palette, where that lessens the error of every `step`th pixel. */
  swap(snap: boolean, step: number): void {
    const { size, firstFree, zero } = this.#palettes;
    const isShared = zero === "shared" && firstFree === 0;
    const own = [...Array(size).keys()].slice(isShared ? 1 : firstFree);
    for (const [palette, survey] of this.#survey(step).entries())
      this.#improve(survey, palette, own, snap, 0);
    if (isShared) this.#improve(joined(this.#survey(Math.max(step, 4))), 0, [0], snap, 0);
  }

  #survey(step: number): Survey[] {
    const palettes = this.#palettes;
    const { pixels, starts } = this.#sample;
    const surveys = Array.from({ length: palettes.count }, (): Survey => joined([]));
    const skip = Math.floor(this.#random() * step);
    for (const [area, palette] of this.#chosen.entries()) {
      const survey = surveys[palette];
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
        survey.places.push(at);
        survey.entries.push(best);
        survey.nearest.push(nearest);
        survey.second.push(second);
      }
    }
    return surveys;
  }

  /** Puts the best colour that it finds in one of the entries `open`, if that gains over `least`. */
  #improve(survey: Survey, palette: number, open: number[], snap: boolean, least: number): void {
    const palettes = this.#palettes;
    const { pixels } = this.#sample;
    const { places, entries, nearest, second } = survey;
    const total = nearest.reduce((sum, distance) => sum + distance, 0);
    let best: { entry: number; colour: number[] } | undefined;
    for (let tried = 0; tried < TRIES && places.length > 0; tried++) {
      let pick = 0;
      for (
        let left = this.#random() * total;
        pick < places.length - 1 && left > nearest[pick];
        pick++
      ) {
        left -= nearest[pick];
      }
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
        best = { entry, colour: [r, g, b] };
      }
    }
    if (!best) return;
    const [r, g, b] = best.colour;
    palettes.set(palettes.slotOf(palette, best.entry), r, g, b, false);
  }
}

function joined(surveys: readonly Survey[]): Survey {
  const all = (key: keyof Survey): number[] =>
    ([] as number[]).concat(...surveys.map((one) => one[key]));
  return {
    places: all("places"),
    entries: all("entries"),
    nearest: all("nearest"),
    second: all("second"),
  };
}
