// Reads and writes the pointers of a ROM whose machine has plain ones: 32 bits, with no banks.

import { viewOf } from "../io/bytes.js";
import type { PointerTraits } from "../machines/machine.js";
import { Pointers } from "./find/pointers.js";
import { findRomMachine, readRomHeader } from "./header.js";

const POINTER_BYTES = 4;

/** Offsets here are those of the file, which may have a copier's header before the ROM. */
export class Addresses {
  /** Data starts at a multiple of this, from the ROM's start. So does a pointer. */
  readonly align: number;
  /** The part of the file that a pointer can reach. */
  readonly start: number;
  readonly end: number;
  readonly #traits: PointerTraits;
  readonly #view: DataView;
  readonly #rom: Uint8Array;
  #pointers?: Pointers;

  constructor(rom: Uint8Array, start: number, traits: PointerTraits) {
    this.align = traits.align;
    this.start = start;
    this.end = Math.min(rom.length, start + traits.reach);
    this.#traits = traits;
    this.#view = viewOf(rom);
    this.#rom = rom.subarray(start, this.end);
  }

  /** The offset that the bytes at `at` lead to, if they are a pointer. */
  targetAt(at: number): number {
    const { base, bigEndian } = this.#traits;
    if (at + POINTER_BYTES > this.#view.byteLength) return -1;
    return this.#view.getUint32(at, !bigEndian) - base + this.start;
  }

  /** The places of all that look like pointers to an offset from `first` to `last`. */
  pointersTo(first: number, last = first): number[] {
    const { start, align } = this;
    this.#pointers ??= new Pointers(this.#rom, { pointers: this.#traits, align });
    return this.#pointers.to(first - start, last + 1 - start).map(({ at }) => at + start);
  }

  /** A pointer to `offset`. */
  bytesFor(offset: number): Uint8Array {
    const { base, bigEndian } = this.#traits;
    const bytes = new Uint8Array(POINTER_BYTES);
    viewOf(bytes).setUint32(0, offset - this.start + base, !bigEndian);
    return bytes;
  }
}

/** Nothing, unless the ROM's header is that of a machine with plain pointers. */
export function addressesOf(rom: Uint8Array): Addresses | undefined {
  const header = readRomHeader(rom);
  const traits = header && findRomMachine(header.machine).pointers;
  return traits && new Addresses(rom, header.start, traits);
}
