import { BLOCK_MASK } from "./packets.js";

/** If a file's end arrives this many times with no block 0, the client is taken to skip 0. */
const ROUNDS = 3;

/** The number on the wire of the `count`th block. `rollover` is the one after 65535: 0 or 1. */
export function blockNumber(count: number, rollover = 0): number {
  return rollover === 1 ? ((count - 1) % BLOCK_MASK) + 1 : count & BLOCK_MASK;
}

/** How far the block `number` is ahead of the `count`th. An older one is very far ahead. */
export function blocksAhead(number: number, count: number, rollover = 0): number {
  const period = BLOCK_MASK + 1 - rollover;
  return (number - blockNumber(count, rollover) + period) % period;
}

/** Whether the `count`th block, which has this `number`, is within a window of a rollover. */
export function isNearRollover(number: number, count: number, windowsize: number): boolean {
  return count > windowsize && (number <= windowsize || number >= BLOCK_MASK - windowsize);
}

/**
 * The block numbers of an upload. No RFC says what follows 65535: most clients go on with 0, and
 * some with 1. In a window, a block 1 after 65535 may also mean that block 0 was lost. So blocks
 * are kept here until it is clear which.
 */
export class Numbering {
  /** The number that follows 65535, once it is known. */
  #restart?: 0 | 1;
  readonly #kept = new Map<number, Buffer>();
  #rounds = 0;
  #sawBlockOne = false;
  readonly #blksize: number;
  readonly #windowsize: number;

  constructor(blksize: number, windowsize: number) {
    this.#blksize = blksize;
    this.#windowsize = windowsize;
  }

  numberOf(count: number): number {
    return blockNumber(count, this.#restart);
  }

  ahead(number: number, count: number): number {
    return blocksAhead(number, count, this.#restart);
  }

  /**
   * Looks at a block that came after the `count`th. If it shows that the numbers go on with 1, this
   * returns the blocks that were kept, this one among them, up to the first gap.
   */
  learn(number: number, block: Buffer, count: number): Buffer[] | undefined {
    if (count !== BLOCK_MASK || this.#restart !== undefined || number > this.#windowsize) {
      return undefined;
    }
    if (number === 0) {
      this.#restart = 0;
      this.#kept.clear();
      return undefined;
    }
    this.#kept.set(number, block);
    this.#sawBlockOne ||= number === 1;
    // A window that began with block 0 would end before this one.
    const proof = number === this.#windowsize;
    if (!proof && !(this.awaitsRound && this.#rounds + 1 >= ROUNDS)) return undefined;
    this.#restart = 1;
    const blocks: Buffer[] = [];
    for (let next = this.#kept.get(1); next; next = this.#kept.get(blocks.length + 1)) {
      blocks.push(next);
    }
    this.#kept.clear();
    return blocks;
  }

  /** Whether the file ends before a full window could show which, so its end is asked for again. */
  get awaitsRound(): boolean {
    if (this.#restart !== undefined || !this.#sawBlockOne) return false;
    return [...this.#kept.values()].some((block) => block.length < this.#blksize);
  }

  /** The end of the file has been asked for again. */
  nextRound(): void {
    this.#rounds++;
    this.#sawBlockOne = false;
    this.#kept.clear();
  }
}
