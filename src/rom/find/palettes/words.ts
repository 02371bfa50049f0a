// Which of a file's words look like a palette's colours, whatever tiles they are for.

import type { PaletteWords } from "../../../palette/words.js";
import { FULL, type Rgba } from "../../../picture/rgba.js";
import { cumulativePlainBits } from "../plain.js";
import { bitsFor } from "../probability.js";

/** A channel's levels fall off by a factor of e over these shares of its range. */
const TINT = 0.16;
const SHADING = 0.2;
const HUE_SHIFT = 0.1;
/** The shares of a palette's colours that are muted, a shade of the one before, and pure. */
const MUTED = 0.35;
const SHADE = 0.45;
const PURE = 0.15;
/** Entry 0 is mostly black, or a key for transparency such as magenta. */
const KEY_BITS = 3;

/** A two-sided geometric distribution over the differences between levels, from `-top` on. */
function falloff(share: number, top: number): Float64Array {
  const ratio = Math.exp(-1 / (share * (top + 1)));
  const peak = (1 - ratio) / (1 + ratio);
  return Float64Array.from(
    { length: 4 * top + 1 },
    (_, i) => peak * ratio ** Math.abs(i - 2 * top),
  );
}

/** A machine's colours, by the words that stand for them. */
export interface WordModel {
  readonly wordBytes: number;
  /** The word at an offset, or -1 if no colour is stored so. */
  wordAt(bytes: Uint8Array, at: number): number;
  /** From 0 for the same colour, to 1 for black and white. */
  distance(word: number, other: number): number;
  /** The probability that an artist puts the word at `at` after those before it. */
  probability(bytes: Uint8Array, at: number): number;
  /** The bits of evidence that the word at `at` is a palette's first. */
  firstBits(bytes: Uint8Array, at: number): number;
}

/** For words that hold levels of red, green and blue. */
function rgbModel(words: PaletteWords): WordModel {
  const { wordBytes, bigEndian } = words;
  const [low, high] = bigEndian ? [1, 0] : [0, 1];
  const rawAt = (bytes: Uint8Array, at: number): number =>
    wordBytes === 1 ? bytes[at] : bytes[at + low] | (bytes[at + high] << 8);
  const black: Rgba = { r: 0, g: 0, b: 0, a: FULL };
  const masks = ["r", "g", "b"].map((name) => rawAt(words.write([{ ...black, [name]: FULL }]), 0));
  const [red, green, blue] = masks.map((mask) => 31 - Math.clz32(mask & -mask));
  const unused = ~(masks[0] | masks[1] | masks[2]);
  const top = masks[0] >> red;
  const [tint, shading, hueShift] = [TINT, SHADING, HUE_SHIFT].map((share) => falloff(share, top));
  const pure = Float64Array.from({ length: top + 1 }, (_, level) =>
    level === 0 || level === top ? 1 / 3 : 1 / (3 * (top - 1)),
  );
  const any = (1 - MUTED - SHADE - PURE) / (top + 1) ** 3;
  const zero = 2 * top;
  return {
    wordBytes,
    wordAt(bytes, at) {
      const word = rawAt(bytes, at);
      return word & unused ? -1 : word;
    },
    distance: (word, other) =>
      (Math.abs(((word >> red) & top) - ((other >> red) & top)) +
        Math.abs(((word >> green) & top) - ((other >> green) & top)) +
        Math.abs(((word >> blue) & top) - ((other >> blue) & top))) /
      (3 * top),
    probability(bytes, at) {
      const word = rawAt(bytes, at);
      const before = at >= wordBytes ? rawAt(bytes, at - wordBytes) : 0;
      const r = (word >> red) & top;
      const g = (word >> green) & top;
      const b = (word >> blue) & top;
      const step = g - ((before >> green) & top);
      const shade =
        shading[zero + step] *
        hueShift[zero + r - ((before >> red) & top) - step] *
        hueShift[zero + b - ((before >> blue) & top) - step];
      const muted = (tint[zero + r - g] * tint[zero + b - g]) / (top + 1);
      return any + MUTED * muted + SHADE * shade + PURE * pure[r] * pure[g] * pure[b];
    },
    firstBits(bytes, at) {
      const word = rawAt(bytes, at);
      return masks.every((mask) => (word & mask) === 0 || (word & mask) === mask) ? KEY_BITS : 0;
    },
  };
}

/** A chart has this many hues in each row of one brightness. */
const HUES = 16;
const SUB_PALETTE = 4;
/** For each later sub-palette that starts with the same colour. */
const BACKDROP_BITS = 4;

/** For bytes that pick from a chart, as the NES's do. Its sub-palettes all start with one colour. */
function chartModel(chart: readonly Rgba[], words: PaletteWords): WordModel {
  // A chart has many blacks, and artists use the one that we write.
  const isUsual = chart.map(
    (colour, code) => colour.r + colour.g + colour.b > 0 || words.write([colour])[0] === code,
  );
  const [black] = words.write([{ r: 0, g: 0, b: 0, a: FULL }]);
  const rows = chart.length / HUES;
  return {
    wordBytes: 1,
    wordAt: (bytes, at) => (bytes[at] < chart.length ? bytes[at] : -1),
    distance(word, other) {
      const [one, two] = [chart[word], chart[other]];
      return (
        (Math.abs(one.r - two.r) + Math.abs(one.g - two.g) + Math.abs(one.b - two.b)) / (3 * FULL)
      );
    },
    probability(bytes, at) {
      const [code, before] = [bytes[at], bytes[at - 1]];
      if (!isUsual[code]) return 0.01 / chart.length;
      const isShade = code !== before && code % HUES === before % HUES;
      const isShared = code !== before && code === bytes[at - SUB_PALETTE];
      return (
        0.35 / chart.length +
        0.2 * +(code === black) +
        0.25 * +isShared +
        (0.2 * +isShade) / (rows - 1)
      );
    },
    firstBits(bytes, at) {
      const isRepeat = (next: number): boolean =>
        bytes[next] === bytes[at] && bytes[next + 1] !== bytes[at];
      return BACKDROP_BITS * [1, 2, 3].filter((i) => isRepeat(at + i * SUB_PALETTE)).length;
    },
  };
}

export function wordModel(words: PaletteWords): WordModel {
  return words.chart ? chartModel(words.chart, words) : rgbModel(words);
}

/** Words that look like colours. */
export interface ColourRun {
  readonly offset: number;
  /** For each word, the bits that are saved by coding it as a colour and not as plain data. */
  readonly gains: Float32Array;
}

/** A run must save this many bits over noise, and then this many over plain data. */
const LEAST_FIRST_GAIN = 12;
const LEAST_GAIN = 8;
/** A word that repeats one of the last two is padding, or part of a pattern. It loses this much. */
const REPEAT_LOSS = 1.5;
const MOST_LOSS = 6;
/** A ramp of shades is also a fair table, so plain data is charged this many more bits a byte. */
const LENIENCY = 0.75;
/** A run has ended when the words since its best end have lost this much. */
const ENDING_LOSS = 24;
/** A run of more words than this is a picture in direct colour. */
const LONGEST_RUN = 2048;
/** The plain model learns from this many bytes before a run. */
const LEAD_IN = 32;
/** A palette's first entries may be padding or odd colours, so it may start before its run. */
const EARLY_WORDS = 4;

/** The run from `start` to `end` with its gains over plain data, if it still saves enough. */
function rated(bytes: Uint8Array, model: WordModel, start: number, end: number): ColourRun[] {
  const { wordBytes } = model;
  const offset = Math.max(start % wordBytes, start - EARLY_WORDS * wordBytes);
  const from = Math.max(0, offset - LEAD_IN);
  const plain = cumulativePlainBits(bytes.subarray(from, end));
  const gains = new Float32Array((end - offset) / wordBytes);
  let best = 0;
  for (let i = 0, at = offset, sum = 0; at < end; i++, at += wordBytes) {
    const taken = Math.min(8 * wordBytes, plain[at - from + wordBytes] - plain[at - from]);
    const asPlain = taken + LENIENCY * wordBytes;
    const gain =
      model.wordAt(bytes, at) < 0 ? -MOST_LOSS : asPlain - bitsFor(model.probability(bytes, at));
    gains[i] = Math.max(-MOST_LOSS, gain);
    sum = Math.max(0, sum + gains[i]);
    best = Math.max(best, sum);
  }
  return best >= LEAST_GAIN ? [{ offset, gains }] : [];
}

/**
 * The runs of colours whose words start a whole number of words after `first`, and end by `last`.
 * The plain model is slow, so it sees only the runs that beat noise.
 */
export function colourRuns(
  bytes: Uint8Array,
  model: WordModel,
  first: number,
  last: number,
): ColourRun[] {
  const { wordBytes } = model;
  const runs: ColourRun[] = [];
  let [start, end, sum, best, before, earlier] = [first, first, 0, 0, -1, -1];
  for (let at = first; at <= last; at += wordBytes) {
    const word = at + wordBytes <= last ? model.wordAt(bytes, at) : -1;
    if (word === before || word === earlier) sum -= REPEAT_LOSS;
    else if (word >= 0) sum += 8 * wordBytes - bitsFor(model.probability(bytes, at));
    if (sum > best) [best, end] = [sum, at + wordBytes];
    if (word < 0 || sum <= 0 || sum < best - ENDING_LOSS) {
      if (best >= LEAST_FIRST_GAIN && end - start <= LONGEST_RUN * wordBytes)
        runs.push(...rated(bytes, model, start, end));
      start = at + wordBytes;
      sum = best = 0;
    }
    earlier = before;
    before = word;
  }
  return runs;
}
