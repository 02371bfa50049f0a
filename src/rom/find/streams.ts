// Compressed tiles are found by trial: unpack at each offset, and judge what comes out as tiles.

import { findMethod, type Method } from "../../compress/index.js";
import { tileGains } from "./gains.js";
import type { Layout } from "./layout.js";
import type { Find } from "./path.js";
import { plainBits } from "./plain.js";

/** No console's video memory holds more. */
const MOST_UNPACKED = 128 * 1024;
const LEAST_UNPACKED = 64;
/** Only this much of a stream's data is judged, in a few pieces. */
const SAMPLE = 8192;
const SAMPLE_PIECE = 512;

/** A stream is all tiles or none, so its noisy ones count in full, up to a bit for each byte. */
const MOST_LOSS = 1;
/** What its tiles must save. A header that unpacks is evidence itself. */
const HEADED = { gain: 20, score: 0.02 };
const BARE = { gain: 50, score: 0.05 };

/** The first byte of the methods that have a header. The unpacked size follows it, in three. */
const TYPES: Readonly<Record<string, number | undefined>> = { lz10: 0x10, lz11: 0x11, rl30: 0x30 };

/** Each byte of the file pays for unpacking this many, so a table of headers cannot stall a search. */
const ALLOWANCE = 32;
const MOST_CREDIT = 32 * MOST_UNPACKED;

/** A stream with no header is never as dull as this: a block with so few different bytes. */
const BLOCK = 64;
const DULL = 8;

function sampleOf(data: Uint8Array): Uint8Array {
  if (data.length <= SAMPLE) return data;
  const sample = new Uint8Array(SAMPLE);
  const pieces = Math.floor(data.length / SAMPLE_PIECE);
  for (let at = 0; at < SAMPLE; at += SAMPLE_PIECE) {
    const from = Math.floor((at * pieces) / SAMPLE) * SAMPLE_PIECE;
    sample.set(data.subarray(from, from + SAMPLE_PIECE), at);
  }
  return sample;
}

/** The layout in which `data` saves the most bits. */
function bestReading(
  data: Uint8Array,
  layouts: readonly Layout[],
): Pick<Find, "layout" | "gain" | "score"> {
  const sample = sampleOf(data);
  const plain = plainBits(sample);
  const readings = layouts.map((layout) => {
    const gains = tileGains(sample, plain, layout, layout.tileBytes, MOST_LOSS);
    let gain = 0;
    for (let at = 0; at < sample.length; at += layout.tileBytes) gain += gains[at];
    return {
      layout,
      gain: (gain * data.length) / sample.length,
      score: gain / plain[sample.length],
    };
  });
  return readings.reduce((best, reading) => (reading.gain > best.gain ? reading : best));
}

/** Tries a file's offsets, which must come in rising order. */
export class StreamSearch {
  readonly #methods: readonly { method: Method; type?: number }[];
  #credit = MOST_CREDIT;
  #paidUpTo = 0;
  /** The file up to the next dull block. A method with no header would take padding for literals. */
  #lively: Uint8Array = new Uint8Array();
  #livelyUntil = 0;

  constructor(
    private readonly bytes: Uint8Array,
    methods: readonly string[],
    private readonly layouts: readonly Layout[],
  ) {
    this.#methods = methods.map((name) => ({ method: findMethod(name), type: TYPES[name] }));
  }

  /** The stream of tiles that starts at `offset`, if there is one. */
  at(offset: number): Find | undefined {
    for (const { method, type } of this.#methods) {
      if (type !== undefined && this.bytes[offset] !== type) continue;
      const found = type === undefined ? this.#bare(method, offset) : this.#headed(method, offset);
      if (found) return found;
    }
    return undefined;
  }

  #headed(method: Method, offset: number): Find | undefined {
    const { bytes } = this;
    const size = bytes[offset + 1] | (bytes[offset + 2] << 8) | (bytes[offset + 3] << 16);
    if (!this.#affords(size, offset) || !method.measure(bytes, offset, size)) return undefined;
    return this.#judge(method, offset, HEADED);
  }

  #bare(method: Method, offset: number): Find | undefined {
    if (offset >= this.#livelyUntil) this.#findDullBlock(offset);
    if (offset >= this.#lively.length) return undefined;
    const sizes = method.measure(this.#lively, offset, MOST_UNPACKED);
    if (!sizes || sizes.used >= sizes.size || !this.#affords(sizes.size, offset)) return undefined;
    return this.#judge(method, offset, BARE);
  }

  #findDullBlock(offset: number): void {
    const { bytes } = this;
    let at = offset;
    while (at + BLOCK <= bytes.length && new Set(bytes.subarray(at, at + BLOCK)).size > DULL)
      at += BLOCK;
    this.#livelyUntil = at + BLOCK;
    // A stream may end in the dull block, or start in it, but does not go through.
    this.#lively = bytes.subarray(0, at + BLOCK + BLOCK / 2);
  }

  /** Whether tiles could have this size, and there is time to unpack them. */
  #affords(size: number, offset: number): boolean {
    if (size < LEAST_UNPACKED || size > MOST_UNPACKED || this.#layoutsFor(size).length === 0)
      return false;
    this.#credit = Math.min(MOST_CREDIT, this.#credit + (offset - this.#paidUpTo) * ALLOWANCE);
    this.#paidUpTo = offset;
    if (size > this.#credit) return false;
    this.#credit -= size;
    return true;
  }

  #layoutsFor(size: number): Layout[] {
    return this.layouts.filter(({ tileBytes }) => size % tileBytes === 0);
  }

  #judge(method: Method, offset: number, least: Pick<Find, "gain" | "score">): Find | undefined {
    const { data, used } = method.unpack(this.bytes, offset);
    const reading = bestReading(data, this.#layoutsFor(data.length));
    if (reading.score < least.score || reading.gain < least.gain) return undefined;
    return { ...reading, offset, length: used, compression: method.name };
  }
}
