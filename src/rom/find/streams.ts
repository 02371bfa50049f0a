// Compressed tiles are found by trial: unpack at each offset, and judge what comes out.

import { findMethod, type Method } from "../../compress/index.js";
import type { Layout } from "./layout.js";
import type { Find } from "./path.js";
import { readAsTiles } from "./unpacked.js";

/** How to search for one method's streams. */
interface Clues {
  /** The first byte of its header, if it has one. The unpacked size follows it, in three. */
  readonly type?: number;
  /** Other bytes seldom unpack without a fault, so tiles need less proof: see `tileGains`. */
  readonly leniency: number;
}

interface Trial extends Clues {
  readonly method: Method;
}

const CLUES: Readonly<Record<string, Clues>> = {
  lz10: { type: 0x10, leniency: 0.17 },
  rl30: { type: 0x30, leniency: 0 },
  aplib: { leniency: 0.15 },
};

/** None of these consoles has more video memory. */
const MOST_UNPACKED = 128 * 1024;
const LEAST_UNPACKED = 64;

/** Each byte of the file pays for unpacking this many, so a table of headers cannot stall a search. */
const ALLOWANCE = 16;
const MOST_CREDIT = 32 * MOST_UNPACKED;

const BLOCK = 64;
const FEW_VALUES = 8;
/** Eight literals and the byte of zeros that announces them. */
const LITERAL_GROUP = 9;

/**
 * Whether a block cannot be from a stream with no header, though it would unpack as one. Trials stop
 * there, or each would run through all the padding or the literals that follow.
 */
function isDull(block: Uint8Array): boolean {
  const isFlag = (first: number): boolean =>
    block.every((byte, i) => byte === 0 || i % LITERAL_GROUP !== first);
  return (
    new Set(block).size <= FEW_VALUES ||
    block.subarray(0, LITERAL_GROUP).some((byte, i) => byte === 0 && isFlag(i))
  );
}

/** Tries a file's offsets, which must come in rising order. */
export class StreamSearch {
  readonly #trials: readonly Trial[];
  #credit = MOST_CREDIT;
  #paidUpTo = 0;
  /** The next dull block, and the file up to its end. */
  #dullAt = 0;
  #lively: Uint8Array = new Uint8Array();

  constructor(
    private readonly bytes: Uint8Array,
    methods: readonly string[],
    private readonly layouts: readonly Layout[],
  ) {
    this.#trials = methods.map((name) => ({ method: findMethod(name), ...CLUES[name] }));
  }

  /** The stream of tiles that starts at `offset`, if there is one. */
  at(offset: number): Find | undefined {
    for (const { method, type, leniency } of this.#trials) {
      const unpacks =
        type === undefined
          ? this.#isBare(method, offset)
          : this.bytes[offset] === type && this.#isHeaded(method, offset);
      if (!unpacks) continue;
      const { data, used } = method.unpack(this.bytes, offset);
      const reading = readAsTiles(data, this.#layoutsFor(data.length), leniency);
      if (reading) return { ...reading, offset, length: used, compression: method.name };
    }
    return undefined;
  }

  #isHeaded(method: Method, offset: number): boolean {
    const { bytes } = this;
    const size = bytes[offset + 1] | (bytes[offset + 2] << 8) | (bytes[offset + 3] << 16);
    return this.#affords(size, offset) && method.measure(bytes, offset, size) !== undefined;
  }

  #isBare(method: Method, offset: number): boolean {
    const { bytes } = this;
    if (offset >= this.#dullAt) {
      this.#dullAt = offset + BLOCK;
      while (!isDull(bytes.subarray(this.#dullAt, this.#dullAt + BLOCK))) this.#dullAt += BLOCK;
      this.#lively = bytes.subarray(0, this.#dullAt + BLOCK);
    }
    const sizes = method.measure(this.#lively, offset, MOST_UNPACKED);
    return sizes !== undefined && sizes.used < sizes.size && this.#affords(sizes.size, offset);
  }

  /** Whether tiles could have this size, and there is time to unpack them. If so, it is spent. */
  #affords(size: number, offset: number): boolean {
    if (size < LEAST_UNPACKED || size > MOST_UNPACKED) return false;
    this.#credit = Math.min(MOST_CREDIT, this.#credit + (offset - this.#paidUpTo) * ALLOWANCE);
    this.#paidUpTo = offset;
    if (size > this.#credit || this.#layoutsFor(size).length === 0) return false;
    this.#credit -= size;
    return true;
  }

  #layoutsFor(size: number): Layout[] {
    return this.layouts.filter(({ tileBytes }) => size % tileBytes === 0);
  }
}
