// Compressed tiles are found by trial: unpack at each offset, and judge what comes out.

import { findMethod, type Method } from "../../compress/index.js";
import { Budget } from "./budget.js";
import type { Layout } from "./layout.js";
import type { Find } from "./path.js";
import type { Plan } from "./plan.js";
import { readAsTiles, SAMPLE } from "./unpacked.js";

/** How to search for one method's streams. */
interface Clues {
  /** The first byte of its header, if it has one. */
  readonly type?: number;
  /** Other bytes seldom unpack without a fault, so tiles need less proof: see `tileGains`. */
  readonly leniency: number;
}

interface Trial extends Clues {
  readonly method: Method;
  readonly layouts: readonly Layout[];
}

const CLUES: Readonly<Record<string, Clues>> = {
  lz10: { type: 0x10, leniency: 0.17 },
  rl30: { type: 0x30, leniency: 0 },
  aplib: { leniency: 0.15 },
};

/** None of these consoles has more video memory. */
const MOST_UNPACKED = 128 * 1024;
const LEAST_UNPACKED = 64;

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
  // In bytes. Repetitive data unpacks from every offset, and a table can be all headers.
  readonly #reading = new Budget(128, 2 ** 26);
  readonly #unpacking = new Budget(16, 2 ** 23);
  readonly #judgingInVain = new Budget(1, 2 ** 21);
  /** The next dull block, and the file up to its end. */
  #dullAt = 0;
  #lively: Uint8Array = new Uint8Array();
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array, streams: Plan["streams"]) {
    this.#bytes = bytes;
    this.#trials = [...streams].map(([name, layouts]) => ({
      method: findMethod(name),
      layouts,
      ...CLUES[name],
    }));
  }

  /** The stream of tiles that starts at `offset`, if there is one. */
  at(offset: number): Find | undefined {
    for (const trial of this.#trials) {
      const size = this.#sizeAt(offset, trial);
      if (size < LEAST_UNPACKED) continue;
      const layouts = trial.layouts.filter(({ tileBytes }) => size % tileBytes === 0);
      if (
        layouts.length === 0 ||
        !this.#unpacking.isLeftAt(offset) ||
        !this.#judgingInVain.isLeftAt(offset)
      )
        continue;
      this.#unpacking.spend(size);
      const { data, used } = trial.method.unpack(this.#bytes, offset);
      const reading = readAsTiles(data, layouts, trial.leniency);
      if (reading) return { ...reading, offset, length: used, compression: trial.method.name };
      this.#judgingInVain.spend(Math.min(size, SAMPLE));
    }
    return undefined;
  }

  /** What the stream at `offset` unpacks to, or 0 if there is none. */
  #sizeAt(offset: number, { method, type }: Trial): number {
    const isBare = type === undefined;
    if ((!isBare && this.#bytes[offset] !== type) || !this.#reading.isLeftAt(offset)) return 0;
    const { ok, size, used } = method.measure(
      isBare ? this.#livelyAt(offset) : this.#bytes,
      offset,
      MOST_UNPACKED,
    );
    this.#reading.spend(used);
    return ok && (!isBare || used < size) ? size : 0;
  }

  #livelyAt(offset: number): Uint8Array {
    const bytes = this.#bytes;
    if (offset >= this.#dullAt) {
      this.#dullAt = offset + BLOCK;
      while (!isDull(bytes.subarray(this.#dullAt, this.#dullAt + BLOCK))) this.#dullAt += BLOCK;
      this.#lively = bytes.subarray(0, this.#dullAt + BLOCK);
    }
    return this.#lively;
  }
}
