// Finds the palette words that an emulator could have shown as the screenshot's colours.

import type { Hardware } from "../../screens/index.js";
import type { Sightings } from "./compare.js";
import { toRgb } from "./frame.js";
import type { Source } from "./sources.js";

export interface FoundPalettes {
  readonly source: Source;
  /** Where in the source they start. */
  readonly at: number;
  /** The screenshot's colour for each index whose word is near it. */
  readonly shown: ReadonlyMap<number, number>;
  /** Other offsets of the ROM that fit as well. */
  readonly rivals: readonly number[];
}

/** An entry, at some bytes into the palettes, and the colour that it should have. */
interface Wanted {
  readonly index: number;
  readonly at: number;
  readonly number: number;
  readonly rgb: number;
  /** Entry 0 of a machine that may show another layer or the backdrop there. */
  readonly isOptional: boolean;
}

interface Fit extends Omit<FoundPalettes, "rivals"> {
  /** The square of the distance to the screenshot's colour, for each index that is `shown`. */
  readonly errors: ReadonlyMap<number, number>;
  /** How many of its words no tool would write, as they have spare bits set. */
  readonly unusual: number;
  readonly cost: number;
}

// Distances are between colours of 8 bits a channel.
/** No emulator's colour is further than this from ours, even if it imitates a dim screen. */
const FAR = 112;
/** On average, colours this near need no more proof. Emulators differ more over a chart's. */
const NEAR = 14;
const NEAR_IN_CHART = 48;
/** Some emulators shift a channel's bits up and add none, so that white is this bright. */
const LEAST_GAIN = 0.85;
/** Colours that are further, or whose words are unusual, must be this unlikely to be in the ROM by chance. */
const MOST_CHANCE = 1e-4;
/** A game may change this share of the entries, to make text blink or water flow. */
const MOST_CHANGED = 1 / 5;
const KEPT = 256;
/** A palette that starts at a multiple of this was put there on purpose. */
const ROUND_OFFSET = 512;

const channels = (rgb: number): number[] => [rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff];

function squaredDistance(a: number, b: number): number {
  const red = (a >> 16) - (b >> 16);
  const green = ((a >> 8) & 0xff) - ((b >> 8) & 0xff);
  const blue = (a & 0xff) - (b & 0xff);
  return red * red + green * green + blue * blue;
}

/** What `ours` miss of each of the screenshot's colours, once they have its brightness. */
function squaredErrors(ours: readonly number[], wanted: readonly Wanted[]): number[] {
  const [from, to] = [ours, wanted.map(({ rgb }) => rgb)].map((all) => all.flatMap(channels));
  let [product, square] = [1, 1];
  for (const [i, value] of from.entries()) {
    if (squaredDistance(ours[Math.floor(i / 3)], wanted[Math.floor(i / 3)].rgb) > FAR ** 2)
      continue;
    product += value * to[i];
    square += value * value;
  }
  const gain = Math.min(1, Math.max(LEAST_GAIN, product / square));
  const squares = from.map((value, i) => (gain * value - to[i]) ** 2);
  return ours.map((_, i) => squares[3 * i] + squares[3 * i + 1] + squares[3 * i + 2]);
}

const sum = (values: readonly number[]): number => values.reduce((all, one) => all + one, 0);

/** Searches one ROM for the palettes of one machine, whose words each hold one colour. */
export class PaletteSearch {
  readonly #machine: Hardware;
  readonly #sources: readonly Source[];
  readonly #step: number;
  /** By a word as its bytes read low first: its colour or else -1, and whether tools write it so. */
  readonly #colours: Int32Array;
  readonly #isUsual: Uint8Array;
  /** The share of the ROM's words that have each value. */
  readonly #shares: Float64Array;
  readonly #scans = new Map<string, [Source, number][]>();

  /** The first of the `sources` is the ROM. */
  constructor(machine: Hardware, sources: readonly Source[], align: number) {
    const { words } = machine;
    const { wordBytes, chart } = words;
    this.#machine = machine;
    this.#sources = sources;
    this.#step = Math.min(align, wordBytes);
    const values = 256 ** wordBytes;
    const all = new Uint8Array((chart?.length ?? values) * wordBytes).map(
      (_, i) => Math.floor(i / wordBytes) >> (8 * (i % wordBytes)),
    );
    const colours = words.read(all);
    const usual = words.write(colours);
    this.#colours = new Int32Array(values).fill(-1);
    this.#isUsual = new Uint8Array(values);
    for (const [word, { r, g, b }] of colours.entries()) {
      this.#colours[word] = toRgb(r, g, b);
      this.#isUsual[word] = Number(this.#wordAt(usual, word * wordBytes) === word);
    }
    const { bytes } = sources[0];
    this.#shares = new Float64Array(values);
    for (let at = 0; at + wordBytes <= bytes.length; at += wordBytes)
      this.#shares[this.#wordAt(bytes, at)] += wordBytes / bytes.length;
  }

  /** The best fit for sightings whose first sub-palette is 0. Of equals it is the nearest to `near`. */
  find(sightings: Sightings, rgbs: readonly number[], near: number): FoundPalettes | undefined {
    const { colours, paletteSize, opaque, words } = this.#machine;
    const wanted = [...sightings]
      .map(([index, { colour }]): Wanted => {
        const isOptional = !opaque && index % colours === 0;
        const entry = isOptional
          ? 0
          : Math.floor(index / colours) * paletteSize + (index % colours);
        return {
          index,
          at: entry * words.wordBytes,
          number: colour,
          rgb: rgbs[colour],
          isOptional,
        };
      })
      .sort((a, b) => a.index - b.index);
    const needed = wanted.filter(({ isOptional }) => !isOptional);
    if (needed.length === 0) return undefined;
    const subPalette = Math.min(paletteSize, 16) * words.wordBytes;
    const length = Math.ceil((needed[needed.length - 1].at + 1) / subPalette) * subPalette;
    const key = needed.map(({ at, rgb }) => `${at}:${rgb}`).join();
    const places = this.#scans.get(key) ?? this.#scan(needed, length);
    this.#scans.set(key, places);
    const fits = places
      .flatMap(([source, at]) => this.#rate(source, at, length, wanted) ?? [])
      .map((fit) => ({ ...fit, offset: fit.source.offset + fit.at }))
      .sort((a, b) => a.cost - b.cost || Math.abs(a.offset - near) - Math.abs(b.offset - near));
    if (fits.length === 0 || !this.#isProved(fits[0], needed)) return undefined;
    const equals = fits.filter(({ cost }) => cost === fits[0].cost);
    // The palettes for sprites follow those for the screen, and are often a copy of them.
    const all = this.#machine.palettes * paletteSize * words.wordBytes;
    const best = equals.find(({ offset }) => offset === fits[0].offset - all) ?? fits[0];
    const rivals = equals.filter((fit) => fit !== best && fit.offset !== best.offset + all);
    return { ...best, rivals: rivals.map(({ offset }) => offset) };
  }

  /**
   * Where sub-palette 0 is, if the ROM has it and the next ones before sub-palette `number` at
   * `offset`. It has the same entry 0, so the picture is the same from either place.
   */
  firstBefore(offset: number, number: number): number | undefined {
    const { paletteSize, words } = this.#machine;
    const { bytes } = this.#sources[0];
    const start = offset - number * paletteSize * words.wordBytes;
    if (start < 0 || start % ROUND_OFFSET !== 0) return undefined;
    const before = Array.from({ length: number * paletteSize }, (_, i) =>
      this.#wordAt(bytes, start + i * words.wordBytes),
    );
    const areColours = new Set(before).size > 2 && before.every((word) => this.#isUsual[word]);
    return areColours && before[0] === this.#wordAt(bytes, offset) ? start : undefined;
  }

  #wordAt(bytes: Uint8Array, at: number): number {
    return this.#machine.words.wordBytes === 1 ? bytes[at] : bytes[at] | (bytes[at + 1] << 8);
  }

  /** The places whose colours are nearest. */
  #scan(needed: readonly Wanted[], length: number): [Source, number][] {
    // Dark colours are near the zeros that fill a ROM, so the others rule a place out sooner.
    const order = needed.toSorted((a, b) => squaredDistance(b.rgb, 0) - squaredDistance(a.rgb, 0));
    const [places, rgbs] = [order.map(({ at }) => at), order.map(({ rgb }) => rgb)];
    const colours = this.#colours;
    const mostChanged = Math.floor(needed.length * MOST_CHANGED);
    let kept: { source: Source; at: number; cost: number }[] = [];
    let limit = Infinity;
    const prune = (): void => {
      kept = kept.sort((a, b) => a.cost - b.cost).slice(0, KEPT);
      limit = kept[KEPT - 1]?.cost ?? limit;
    };
    for (const source of this.#sources) {
      const { bytes } = source;
      const last = Math.min(bytes.length - length, source.compression ? 0 : Infinity);
      for (let at = 0; at <= last; at += this.#step) {
        let [cost, changed] = [0, 0];
        for (let i = 0; i < places.length && changed <= mostChanged && cost < limit; i++) {
          const ours = colours[this.#wordAt(bytes, at + places[i])];
          const error = ours < 0 ? Infinity : squaredDistance(ours, rgbs[i]);
          cost += Math.min(error, FAR ** 2);
          if (error > FAR ** 2) changed++;
        }
        if (changed > mostChanged || cost >= limit) continue;
        if (kept.push({ source, at, cost }) === 4 * KEPT) prune();
      }
    }
    prune();
    return kept.map(({ source, at }) => [source, at]);
  }

  /** Nothing, if the bytes cannot be these palettes. */
  #rate(source: Source, at: number, length: number, wanted: readonly Wanted[]): Fit | undefined {
    const { wordBytes } = this.#machine.words;
    const wordAt = (place: number): number => this.#wordAt(source.bytes, at + place);
    const all = Array.from({ length: length / wordBytes }, (_, i) => wordAt(i * wordBytes));
    if (all.some((word) => this.#colours[word] < 0)) return undefined;
    const ours = wanted.map((entry) => this.#colours[wordAt(entry.at)]);
    const squares = squaredErrors(ours, wanted);
    // An emulator shows a colour in one way, so of two that ask for the same one, only the nearer has it.
    const shownAs = new Map<number, number>();
    const shown = new Map<number, number>();
    const errors = new Map<number, number>();
    for (const i of [...wanted.keys()].sort((a, b) => squares[a] - squares[b])) {
      const { index, number, isOptional } = wanted[i];
      if (squares[i] > FAR ** 2 || (shownAs.get(ours[i]) ?? number) !== number) continue;
      if (isOptional && squares[i] > Math.max(NEAR_IN_CHART ** 2, ...errors.values())) continue;
      shownAs.set(ours[i], number);
      shown.set(index, number);
      errors.set(index, squares[i]);
    }
    const costs = wanted.map(
      ({ index, isOptional }) => errors.get(index) ?? (isOptional ? NEAR_IN_CHART : FAR) ** 2,
    );
    // The literals of a stream that is there by chance can be a raw palette.
    if (source.compression) costs.push(1);
    const unusual = all.filter((word) => this.#isUsual[word] === 0).length;
    return {
      source,
      at,
      shown,
      errors,
      unusual,
      cost: Math.round(sum(costs)) + unusual * NEAR ** 2,
    };
  }

  #isProved({ errors, unusual }: Fit, needed: readonly Wanted[]): boolean {
    const found = needed.filter(({ index }) => errors.has(index));
    if (found.length < needed.length * (1 - MOST_CHANGED)) return false;
    const mean = sum(found.map(({ index }) => errors.get(index) ?? 0)) / found.length;
    const isNear = this.#machine.words.chart
      ? mean <= NEAR_IN_CHART ** 2
      : mean <= NEAR ** 2 && unusual === 0;
    if (isNear) return true;
    let chance = this.#sources[0].bytes.length;
    for (const rgb of new Set(found.map((entry) => entry.rgb))) {
      let share = 0;
      for (let word = 0; word < this.#shares.length; word++)
        if (squaredDistance(this.#colours[word], rgb) <= 2 * mean) share += this.#shares[word];
      chance *= share;
      if (chance < MOST_CHANCE) return true;
    }
    return false;
  }
}
