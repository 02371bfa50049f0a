// On 8x8 tiles this hash is faster than a call to zlib.crc32.
const GOLDEN_RATIO = 0x9e3779b1;
const FIRST_TILES = 256;

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, GOLDEN_RATIO);
  return product ^ (product >>> 15);
}

/**
 * Keeps each different tile once, and numbers them in order of first appearance. A tile is an even
 * number of 32-bit words, which may hold whole pixels, colour words or palette indices.
 */
export class TileSet {
  size = 0;
  #kept: Int32Array;
  /** An open-addressed table of tiles' numbers plus one. 0 is a free slot, and half or more are. */
  #slots: Int32Array;
  /** Random, so that no one picture is always slow. The numbers do not depend on it. */
  readonly #seed = (Math.random() * 2 ** 32) | 0;
  readonly #tileWords: number;

  /** Room for the `expected` tiles costs little: the system gives memory only to what is used. */
  constructor(tileWords: number, expected = FIRST_TILES) {
    this.#tileWords = tileWords;
    this.#kept = new Int32Array(tileWords * expected);
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(expected * 2)));
  }

  /** The tiles, one after the other. */
  get words(): Int32Array {
    return this.#kept.subarray(0, this.size * this.#tileWords);
  }

  /** The number of the tile that starts at `at` in `from`, or -1 if it is not in the set. */
  find(from: Int32Array, at = 0): number {
    return this.#slots[this.#slotFor(from, at)] - 1;
  }

  /** As `find`, but a new tile is kept, and gets the next number. */
  add(from: Int32Array, at = 0): number {
    const tileWords = this.#tileWords;
    const slot = this.#slotFor(from, at);
    if (this.#slots[slot] !== 0) return this.#slots[slot] - 1;
    if (this.size * tileWords === this.#kept.length) {
      this.#grow();
      return this.add(from, at);
    }
    this.#kept.set(from.subarray(at, at + tileWords), this.size * tileWords);
    this.#slots[slot] = ++this.size;
    return this.size - 1;
  }

  #grow(): void {
    const old = this.#kept;
    this.#kept = new Int32Array(old.length * 2);
    this.#slots = new Int32Array(this.#slots.length * 2);
    this.size = 0;
    for (let at = 0; at < old.length; at += this.#tileWords) this.add(old, at);
  }

  /** The slot that holds an equal tile, or else the free one where this tile belongs. */
  #slotFor(from: Int32Array, at: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = this.#hash(from, at) >>> Math.clz32(mask);
    while (slots[slot] !== 0 && !this.#equals(slots[slot] - 1, from, at)) slot = (slot + 1) & mask;
    return slot;
  }

  #hash(from: Int32Array, at: number): number {
    // Two chains, which the processor works on side by side.
    let even = this.#seed;
    let odd = ~this.#seed;
    for (let i = at, end = at + this.#tileWords; i < end; i += 2) {
      even = mix(even, from[i]);
      odd = mix(odd, from[i + 1]);
    }
    return mix(mix(even, 0), odd);
  }

  #equals(tile: number, from: Int32Array, at: number): boolean {
    const kept = this.#kept;
    const tileWords = this.#tileWords;
    const start = tile * tileWords;
    for (let i = 0; i < tileWords; i++) if (kept[start + i] !== from[at + i]) return false;
    return true;
  }
}
