// Compressed tiles are found by trial: unpack at each offset, and score what comes out.

import { findMethod, type Method } from "../../compress/index.js";
import type { TileLayout } from "./layout.js";
import { tileGains } from "./picture.js";
import { cumulativePlainBits } from "./plain.js";
import { looksLikeTiles } from "./runs.js";
import type { TileRun } from "./segmenter.js";

/** How to search for one method's streams. */
interface Trial {
  readonly method: Method;
  readonly layouts: readonly TileLayout[];
  /** The first byte of its header, if it has one. */
  readonly type?: number;
  /** Other bytes seldom unpack without an error, so tiles need less proof: see `tileGains`. */
  readonly leniency: number;
  /** Other bytes often pass for a stream that is shorter than this. */
  readonly shortest?: number;
}

const TRAITS: Readonly<Record<string, Pick<Trial, "type" | "leniency" | "shortest">>> = {
  lz10: { type: 0x10, leniency: 0.17 },
  rl30: { type: 0x30, leniency: 0 },
  aplib: { leniency: 0.15 },
  lz4w: { leniency: 0.1, shortest: 128 },
  psgaiden: { leniency: 0.14, shortest: 64 },
};

/** None of these consoles has more video memory. */
export const MOST_UNPACKED = 128 * 1024;
const LEAST_UNPACKED = 64;

/**
 * Where nearly any bytes are a stream, they unpack to tidy tiles by chance, and any two bytes of a
 * true stream can pass for the header of a shorter one. So such a stream must not pack too well, and its
 * gain goes by its length. The cost makes one stream beat the pieces of it.
 */
const BEST_TIGHT_RATIO = 8;
const TIGHT_BITS = 3;
const TIGHT_COST = 160;

const BLOCK = 64;
const FEW_VALUES = 8;
/** A flag byte of zeros, and the eight literals that it announces. */
const LITERAL_GROUP = 9;

/**
 * Whether a block is padding or all literals. It would unpack as part of a headerless stream, but no
 * compressor writes that. Trials stop there, or each would run through all such data after it.
 */
function isFiller(block: Uint8Array): boolean {
  const isFlag = (first: number): boolean =>
    block.every((byte, i) => byte === 0 || i % LITERAL_GROUP !== first);
  return (
    new Set(block).size <= FEW_VALUES ||
    block.subarray(0, LITERAL_GROUP).some((byte, i) => byte === 0 && isFlag(i))
  );
}

/** A token bucket. It keeps work in proportion to the bytes searched, so no data stalls a search. */
class WorkLimit {
  #credit: number;
  #paidUpTo = 0;
  readonly #perByte: number;
  readonly #most: number;

  /** Each byte searched adds `perByte` to the credit, up to `most`. */
  constructor(perByte: number, most: number) {
    this.#perByte = perByte;
    this.#most = most;
    this.#credit = most;
  }

  /** Whether any is left at `offset`. Offsets must come in rising order. */
  isLeftAt(offset: number): boolean {
    this.#credit = Math.min(this.#most, this.#credit + (offset - this.#paidUpTo) * this.#perByte);
    this.#paidUpTo = offset;
    return this.#credit > 0;
  }

  spend(amount: number): void {
    this.#credit -= amount;
  }
}

/** Tries a file's offsets, which must come in rising order. */
export class StreamSearch {
  readonly #trials: readonly Trial[];
  // Limits in bytes. Repetitive data unpacks from every offset, and a table can look like headers.
  readonly #reading = new WorkLimit(128, 2 ** 26);
  readonly #unpacking = new WorkLimit(16, 2 ** 23);
  readonly #failedScoring = new WorkLimit(1, 2 ** 21);
  /** The offset of the next block of filler, and the file up to the end of that block. */
  #fillerAt = 0;
  #beforeFiller: Uint8Array = new Uint8Array();
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array, streams: ReadonlyMap<string, readonly TileLayout[]>) {
    this.#bytes = bytes;
    this.#trials = [...streams].map(([name, layouts]) => ({
      method: findMethod(name),
      layouts,
      ...TRAITS[name],
    }));
  }

  /** The streams of tiles that start at multiples of `align`, from `start` up to `end`. */
  within(start: number, end: number, align: number): TileRun[] {
    const bytes = this.#bytes;
    const isType = new Uint8Array(256).fill(+this.#trials.some(({ type }) => type === undefined));
    for (const { type } of this.#trials) if (type !== undefined) isType[type] = 1;
    const streams: TileRun[] = [];
    for (let offset = start; offset < end; offset += align) {
      const stream = isType[bytes[offset]] === 1 && this.at(offset);
      if (stream) streams.push(stream);
    }
    return streams;
  }

  /** The stream of tiles that starts at `offset`, if there is one. */
  at(offset: number): TileRun | undefined {
    for (const trial of this.#trials) {
      const size = this.#sizeAt(offset, trial);
      if (size < LEAST_UNPACKED) continue;
      const layouts = trial.layouts.filter(({ tileBytes }) => size % tileBytes === 0);
      if (layouts.length === 0 || !this.#unpacking.isLeftAt(offset)) continue;
      if (!this.#failedScoring.isLeftAt(offset)) continue;
      this.#unpacking.spend(size);
      const { data, used } = trial.method.unpack(this.#bytes, offset);
      const tiles = scoreAsTiles(data, layouts, trial.leniency);
      if (tiles) {
        const { name: compression, measureTight } = trial.method;
        const gain = measureTight ? TIGHT_BITS * used - TIGHT_COST : tiles.gain;
        return { ...tiles, gain, offset, length: used, compression, startsVaguely: !measureTight };
      }
      this.#failedScoring.spend(Math.min(size, SAMPLE));
    }
    return undefined;
  }

  /** The size that the stream at `offset` unpacks to, or 0 if there is none. */
  #sizeAt(offset: number, { method, type, shortest = 0 }: Trial): number {
    const isHeaderless = type === undefined;
    if ((!isHeaderless && this.#bytes[offset] !== type) || !this.#reading.isLeftAt(offset))
      return 0;
    if (method.measureTight) {
      const { ok, size, used } = method.measureTight(this.#bytes, offset, MOST_UNPACKED);
      this.#reading.spend(used);
      return ok && used >= Math.max(shortest, size / BEST_TIGHT_RATIO) ? size : 0;
    }
    const bytes = isHeaderless ? this.#bytesUpToFiller(offset) : this.#bytes;
    const { ok, size, used } = method.measure(bytes, offset, MOST_UNPACKED);
    this.#reading.spend(used);
    if (!ok || used < shortest || (isHeaderless && used >= size)) return 0;
    // A few bytes can say by chance to copy real tiles from earlier in the file.
    return method.copiesFromFile && !method.measure(bytes.subarray(offset), 0, size).ok ? 0 : size;
  }

  #bytesUpToFiller(offset: number): Uint8Array {
    const bytes = this.#bytes;
    if (offset >= this.#fillerAt) {
      this.#fillerAt = offset + BLOCK;
      while (!isFiller(bytes.subarray(this.#fillerAt, this.#fillerAt + BLOCK)))
        this.#fillerAt += BLOCK;
      this.#beforeFiller = bytes.subarray(0, this.#fillerAt + BLOCK);
    }
    return this.#beforeFiller;
  }
}

type TileScore = Pick<TileRun, "layout" | "gain" | "score">;

/** Only this many of a stream's bytes are scored. */
const SAMPLE = 8192;
const FNV_PRIME = 0x01000193;
/** A stream is all tiles or none, so its noisy ones count in full, up to a bit for each byte. */
const MOST_LOSS = 1;

/** The first few different tiles of `data`, and the length of the part that they came from. */
function sampleOf(data: Uint8Array, tileBytes: number): [sample: Uint8Array, covered: number] {
  const sample = new Uint8Array(SAMPLE);
  const seen = new Set<number>();
  let at = 0;
  for (; at < data.length && seen.size * tileBytes < SAMPLE; at += tileBytes) {
    const tile = data.subarray(at, at + tileBytes);
    const hash = tile.reduce((sum, byte) => Math.imul(sum ^ byte, FNV_PRIME), 1);
    if (seen.has(hash)) continue;
    sample.set(tile, seen.size * tileBytes);
    seen.add(hash);
  }
  return [sample.subarray(0, seen.size * tileBytes), at];
}

/** The layout in which `data` saves the most bits, and the part of it that was scored. */
function bestScore(
  data: Uint8Array,
  layouts: readonly TileLayout[],
  leniency: number,
): [TileScore, Uint8Array] {
  const [sample, covered] = sampleOf(data, Math.max(...layouts.map(({ tileBytes }) => tileBytes)));
  const plain = cumulativePlainBits(sample);
  const plainTotal = (1 + leniency) * plain[sample.length];
  const scores = layouts.map((layout): TileScore => {
    const align = layout.tileBytes;
    const gains = tileGains(sample, plain, layout, { align, mostLoss: MOST_LOSS, leniency });
    let gain = 0;
    for (let at = 0; at < sample.length; at += align) gain += gains[at];
    return { layout, gain: (gain * data.length) / covered, score: gain / plainTotal };
  });
  return [scores.reduce((one, other) => (other.gain > one.gain ? other : one)), sample];
}

/** The share of bits that whole tiles of this layout save. */
export function scoreOf(data: Uint8Array, layout: TileLayout): number {
  return bestScore(data, [layout], 0)[0].score;
}

/**
 * The layout in which `data` saves the most bits, if it looks like tiles in that one. `data`
 * must be whole tiles of every layout.
 */
function scoreAsTiles(
  data: Uint8Array,
  layouts: readonly TileLayout[],
  leniency: number,
): TileScore | undefined {
  const [best, sample] = bestScore(data, layouts, leniency);
  return looksLikeTiles(sample, best.layout, best.score) ? best : undefined;
}
