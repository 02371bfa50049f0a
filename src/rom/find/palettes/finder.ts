// The likeliest palettes for some tiles. Each kind of evidence is in bits, and they are added:
// whether the words look like colours, whether they suit the tiles, and where they lie.

import { findFormat, machineOf } from "../../../machines/find.js";
import type { RomTraits } from "../../../machines/machine.js";
import type { PaletteWords } from "../../../palette/words.js";
import { ROM_MACHINES } from "../../header.js";
import { layoutNamed, type TileLayout } from "../layout.js";
import { firstPassing, type Pointer, Pointers } from "../pointers.js";
import { type Place, tilesAt } from "../region.js";
import { type ColourRun, colourRuns, type WordModel, wordModel } from "./words.js";

/** Only this many of a region's bytes are examined, and this many indices and pairs of them. */
const SAMPLE = 8192;
const MOST_INDICES = 48;
const MOST_PAIRS = 24;
/** A region is tried with this many starts of palettes before it, and as many after it. */
const NEAREST = 200;
/** It is also tried with this many from the whole file, which look most like a palette's start. */
const BEST = 64;
/** Of all those, this many are compared with the tiles. */
const FINALISTS = 64;

/** However many colours agree, looks count for no more than this, or the longest palette would win. */
const MOST_LOOKS = 14;
const INVALID_BITS = 12;
/** For an index that the tiles use, and that has the colour of another. */
const DUPLICATE_BITS = 4;
/** For each colour, if indices that touch had equal colours and others did not. */
const FIT_BITS = 1.2;
/** Palettes of more colours than this count as having this many. */
const USUAL_COLOURS = 16;
/** For each doubling of the distance from the tiles, which counts as at least `BESIDE` bytes. */
const DISTANCE_BITS = 1.8;
const BESIDE = 64;
/** For a start that the file has a pointer to. */
const POINTER_BITS = 18;
/** For a whole number of sub-palettes after such a start. */
const SUB_PALETTE_BITS = 12;
/** Colours before a start suggest that it is in the middle of a palette. They count this much. */
const EARLIER_SHARE = 0.7;
const EARLIER_WORDS = 3;
/** For each factor of 2 in the offset, up to `ROUNDEST`. */
const ROUND_BITS = 0.8;
const ROUNDEST = 256;
/** Pointers to one run of colours, or to one region, beyond this many are not looked at. */
const MOST_POINTERS = 32;
/** A pointer to raw tiles may lead to this many bytes of blank ones before their region. */
const BLANK_LEAD = 4096;
/** A palette with less evidence, its distance apart, is not listed. */
const LEAST_BITS = 8;

/** How some tiles use their indices. */
interface Usage {
  /** The indices but 0, which is mostly transparent, and so has any colour. */
  readonly indices: readonly number[];
  /** Pairs of those that touch, and the share of all such touches that each has. */
  readonly pairs: readonly (readonly [one: number, other: number, share: number])[];
}

function usageOf(tiles: Uint8Array, layout: TileLayout): Usage {
  const { side } = layout;
  const pixels = layout.unpack(tiles.subarray(0, SAMPLE));
  const isUsed = new Uint8Array(2 ** layout.depth);
  const touches = new Map<number, number>();
  for (let at = 0; at < pixels.length; at++) {
    const pixel = pixels[at];
    isUsed[pixel] = 1;
    const left = at % side > 0 ? pixels[at - 1] : 0;
    if (pixel === 0 || left === 0 || left === pixel) continue;
    const pair = (Math.min(pixel, left) << 8) | Math.max(pixel, left);
    touches.set(pair, (touches.get(pair) ?? 0) + 1);
  }
  const commonest = [...touches].sort((a, b) => b[1] - a[1]).slice(0, MOST_PAIRS);
  const total = commonest.reduce((sum, [, count]) => sum + count, 0);
  const used = [...isUsed.keys()].filter((index) => index > 0 && isUsed[index]);
  return {
    indices: used.filter((_, i) => i % Math.ceil(used.length / MOST_INDICES) === 0),
    pairs: commonest.map(([pair, count]) => [pair >> 8, pair & 0xff, count / total]),
  };
}

/** Where a palette may start. */
interface Start {
  readonly offset: number;
  /** The gains of its run's words, and its own place among them. */
  readonly gains: Float32Array;
  readonly first: number;
  /** The most that its first few colours save. */
  readonly looks: number;
  /** The evidence that a palette starts just here. */
  readonly bits: number;
  /** Where the file has pointers to it, or to the palette of which it is a sub-palette. */
  readonly pointers: readonly Pointer[];
}

function sumOf(gains: Float32Array, from: number, to: number): number {
  let sum = 0;
  for (let i = Math.max(0, from); i < Math.min(to, gains.length); i++) sum += gains[i];
  return sum;
}

/** The starts in a run that have colours after them. */
function startsIn(
  bytes: Uint8Array,
  { offset, gains }: ColourRun,
  model: WordModel,
  all: Pointers,
): Start[] {
  const { wordBytes } = model;
  const starts: Start[] = [];
  const inRun = all.to(offset, offset + gains.length * wordBytes, MOST_POINTERS);
  const paletteBytes = USUAL_COLOURS * wordBytes;
  for (let i = 0; i < gains.length - 1; i++) {
    const at = offset + i * wordBytes;
    if (model.wordAt(bytes, at) < 0) continue;
    const pointers =
      inRun.length === 0
        ? inRun
        : inRun.filter(({ target }) => target <= at && (at - target) % paletteBytes === 0);
    const bits = pointers.some(({ target }) => target === at)
      ? POINTER_BITS
      : pointers.length > 0
        ? SUB_PALETTE_BITS
        : ROUND_BITS * Math.log2((at | ROUNDEST) & -(at | ROUNDEST)) -
          EARLIER_SHARE * Math.max(0, sumOf(gains, i - EARLIER_WORDS, i));
    const looks = Math.max(sumOf(gains, i + 1, i + 4), sumOf(gains, i + 1, i + USUAL_COLOURS));
    const evidence = bits + model.firstBits(bytes, at);
    if (evidence + Math.min(MOST_LOOKS, looks) > 0)
      starts.push({ offset: at, gains, first: i, looks, bits: evidence, pointers });
  }
  return starts;
}

/** The evidence that the words at `start` are the colours of tiles that are used so. */
function suitability(bytes: Uint8Array, model: WordModel, start: Start, usage: Usage): number {
  const { indices, pairs } = usage;
  const { offset, gains, first: from } = start;
  const wordOf = (index: number): number => {
    const at = offset + index * model.wordBytes;
    return at + model.wordBytes <= bytes.length ? model.wordAt(bytes, at) : -1;
  };
  const words = indices.map(wordOf);
  let [looks, faults, apart] = [0, 0, 0];
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    if (word < 0) faults += INVALID_BITS;
    else if (words.lastIndexOf(word, i - 1 - words.length) >= 0) faults += DUPLICATE_BITS;
    else if (from + indices[i] < gains.length) looks += gains[from + indices[i]];
    // Colours that are far apart in the palette show how far apart any two are.
    const other = words[(i + (words.length >> 1)) % words.length];
    if (word >= 0 && other >= 0) apart += model.distance(word, other) / words.length;
  }
  let touching = 0;
  for (const [one, other, share] of pairs) {
    const [first, second] = [wordOf(one), wordOf(other)];
    touching +=
      share * (first < 0 || second < 0 || first === second ? apart : model.distance(first, second));
  }
  const colours = Math.min(words.length, USUAL_COLOURS);
  const fit = pairs.length > 0 && apart > 0 ? Math.max(-0.5, 1 - touching / apart) : 0;
  const scale = colours / words.length;
  return Math.min(MOST_LOOKS, looks * scale) - faults * scale + FIT_BITS * fit * colours;
}

/** How many bytes lie between a palette and some tiles, or between the pointers to them. */
function distanceBetween(
  start: Start,
  size: number,
  place: Place,
  toPlace: readonly Pointer[],
): number {
  let distance = Math.max(
    BESIDE,
    place.offset - start.offset - size,
    start.offset - place.offset - place.length,
  );
  for (const one of start.pointers) {
    for (const other of toPlace)
      distance = Math.min(distance, Math.abs(one.at - other.at) || distance);
  }
  return distance;
}

/** A raw region's ends are estimates, so a palette may lie this far inside one. */
const OVERLAP = 64;

/** What a file has of one machine's palette words. */
interface Scan {
  readonly model: WordModel;
  /** In order. */
  readonly starts: readonly Start[];
  /** Those that look most like the start of a palette. */
  readonly best: readonly Start[];
  readonly pointers: Pointers;
}

/** Reads a file's words once for each kind of palette word, and then ranks them for any tiles. */
export class PaletteFinder {
  readonly #bytes: Uint8Array;
  readonly #regions: readonly Place[];
  readonly #scans = new Map<string, Scan>();

  /** No palette is sought inside `regions`, which must be in order. */
  constructor(bytes: Uint8Array, regions: readonly Place[] = []) {
    this.#bytes = bytes;
    this.#regions = regions;
  }

  /**
   * The offsets of up to `count` palettes, likeliest first, in the words of the place's format.
   * There are none for tiles of one ink, or for a machine that shows only greys.
   */
  likeliest(place: Place, count: number): number[] {
    const { words, grey } = machineOf(findFormat(place.format));
    if (!words || grey) return [];
    const layout = layoutNamed(place.format);
    const usage = usageOf(tilesAt(this.#bytes, place), layout);
    if (usage.indices.length < 2) return [];
    const { model, starts, best, pointers } = this.#scanFor(place.format, words);
    const next = firstPassing(starts.length, (i) => starts[i].offset >= place.offset);
    const earliest = place.offset - (place.compression ? 0 : BLANK_LEAD);
    const toPlace = pointers
      .to(earliest, place.offset + 1, MOST_POINTERS)
      .filter(({ target }) => (place.offset - target) % layout.tileBytes === 0);
    const tried = new Set([...starts.slice(Math.max(0, next - NEAREST), next + NEAREST), ...best]);
    const size = Math.min(2 ** layout.depth, USUAL_COLOURS) * model.wordBytes;
    const ranked = [...tried]
      .map((start) => {
        const cost =
          DISTANCE_BITS * Math.log2(distanceBetween(start, size, place, toPlace) / BESIDE);
        return { start, cost, hope: start.bits + Math.min(MOST_LOOKS, start.looks) - cost };
      })
      .sort((a, b) => b.hope - a.hope)
      .slice(0, FINALISTS)
      .map(({ start, cost }) => {
        const bits = start.bits + suitability(this.#bytes, model, start, usage);
        return { offset: start.offset, bits, cost };
      })
      .filter(({ bits }) => bits > LEAST_BITS)
      .sort((a, b) => b.bits - b.cost - (a.bits - a.cost));
    // A palette that is shifted by a word or two scores well too, and so does a copy.
    const chosen: number[] = [];
    const wordsAt = (at: number): string => this.#bytes.subarray(at, at + size).join();
    for (const { offset } of ranked) {
      if (chosen.length === count) break;
      if (chosen.some((at) => Math.abs(at - offset) < size / 2 || wordsAt(at) === wordsAt(offset)))
        continue;
      chosen.push(offset);
    }
    return chosen;
  }

  #scanFor(format: string, words: () => PaletteWords): Scan {
    const rom = ROM_MACHINES.find(({ tiles }) => tiles.includes(format));
    const key = rom?.machine ?? format;
    const scan = this.#scans.get(key) ?? this.#scan(wordModel(words()), rom);
    this.#scans.set(key, scan);
    return scan;
  }

  #scan(model: WordModel, rom?: RomTraits): Scan {
    const bytes = this.#bytes;
    const align = rom?.align ?? 1;
    const { wordBytes } = model;
    const runs: ColourRun[] = [];
    let from = 0;
    for (const { offset, length } of [...this.#regions, { offset: bytes.length, length: 0 }]) {
      const to = Math.min(bytes.length, offset + OVERLAP);
      for (let phase = 0; phase < wordBytes; phase += align) {
        for (const run of colourRuns(bytes, model, from - (from % wordBytes) + phase, to))
          runs.push(run);
      }
      from = Math.max(to, offset + length - OVERLAP);
    }
    const pointers = new Pointers(bytes, rom);
    const starts = runs
      .flatMap((run) => startsIn(bytes, run, model, pointers))
      .sort((a, b) => a.offset - b.offset);
    const best = starts
      .filter(({ bits }) => bits > 0)
      .sort((a, b) => b.bits + b.looks - (a.bits + a.looks))
      .slice(0, BEST);
    return { model, starts, best, pointers };
  }
}
