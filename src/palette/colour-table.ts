/** A slot is the key's two words, the value plus one (0 marks it empty), and padding. */
const SLOT_WORDS = 4;
const FIRST_SLOT_BITS = 10;
/** Up to this size the table is kept nearly empty, as a second probe is a mispredicted branch. */
const SPARSE_SLOTS = 1 << 14;

const { imul } = Math;

/** The hash of a pixel's two words, less its `shift` low bits. Every input bit affects it. */
export function hashPixel(first: number, second: number, shift: number): number {
  return (imul(first, 0x9e3779b1 | 0) + imul(second, 0x85ebca6b | 0)) >>> shift;
}

function isCrowded(keys: number, slots: number): boolean {
  return keys * (slots < SPARSE_SLOTS ? 64 : 2) > slots;
}

/**
 * An open-addressed map from a pixel, as two signed 32-bit words, to a number of 0 or more.
 * A `Map` would need a BigInt or a string for each look-up.
 */
export class ColourTable {
  size = 0;
  #shift = 32 - FIRST_SLOT_BITS;
  #slots: Int32Array;

  /** Room for the `expected` keys from the start spares a short run the cost of growing. */
  constructor(expected = 0) {
    while (isCrowded(expected, 2 ** (32 - this.#shift))) this.#shift -= 2;
    this.#slots = new Int32Array(SLOT_WORDS << (32 - this.#shift));
  }

  /** The value, or -1. */
  get(first: number, second: number): number {
    return this.#slots[this.#find(first, second) + 2] - 1;
  }

  set(first: number, second: number, value: number): void {
    const slots = this.#slots;
    const at = this.#find(first, second);
    if (slots[at + 2] === 0) this.size++;
    slots[at] = first;
    slots[at + 1] = second;
    slots[at + 2] = value + 1;
    if (isCrowded(this.size, slots.length / SLOT_WORDS)) this.#grow();
  }

  /** Where the key is, or would go. */
  #find(first: number, second: number): number {
    const slots = this.#slots;
    let at = hashPixel(first, second, this.#shift) << 2;
    while ((slots[at] !== first || slots[at + 1] !== second) && slots[at + 2] !== 0) {
      at = (at + SLOT_WORDS) & (slots.length - 1);
    }
    return at;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(old.length * 4);
    this.#shift -= 2;
    this.size = 0;
    for (let at = 0; at < old.length; at += SLOT_WORDS) {
      if (old[at + 2] !== 0) this.set(old[at], old[at + 1], old[at + 2] - 1);
    }
  }
}
