// Fields and pixels that are packed end to end, across the edges of bytes.

import type { Glyph } from "./font.js";

/** Which bit of a byte, and of a field, comes first. */
type BitOrder = "high first" | "low first";

export class BitWriter {
  #bytes = new Uint8Array(256);
  #position = 0;
  readonly #isHighFirst: boolean;

  constructor(order: BitOrder) {
    this.#isHighFirst = order === "high first";
  }

  /** The bytes that have been begun. */
  get length(): number {
    return Math.ceil(this.#position / 8);
  }

  /** Adds the low `count` bits of `value`, which may be negative. */
  write(value: number, count: number): void {
    if (this.#position + count > this.#bytes.length * 8) {
      const larger = new Uint8Array(this.#bytes.length * 2);
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    for (let done = 0; done < count; ) {
      const used = this.#position & 7;
      const taken = Math.min(count - done, 8 - used);
      const mask = (1 << taken) - 1;
      this.#bytes[this.#position >>> 3] |= this.#isHighFirst
        ? ((value >> (count - done - taken)) & mask) << (8 - used - taken)
        : ((value >> done) & mask) << used;
      this.#position += taken;
      done += taken;
    }
  }

  /** Adds the top `depth` bits of each pixel. */
  writePixels(coverage: Uint8Array, depth: number): void {
    for (let i = 0; i < coverage.length; i++) this.write(coverage[i] >> (8 - depth), depth);
  }

  padToByte(): void {
    this.#position = this.length * 8;
  }

  bytes(): Uint8Array {
    return this.#bytes.slice(0, this.length);
  }
}

export class BitReader {
  #position: number;
  readonly #bytes: Uint8Array;
  readonly #isHighFirst: boolean;

  constructor(bytes: Uint8Array, offset: number, order: BitOrder) {
    this.#bytes = bytes;
    this.#position = offset * 8;
    this.#isHighFirst = order === "high first";
  }

  read(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++, this.#position++) {
      const byte = this.#bytes[this.#position >>> 3];
      const place = this.#position & 7;
      if (this.#isHighFirst) value = (value << 1) | ((byte >> (7 - place)) & 1);
      else value |= ((byte >> place) & 1) << i;
    }
    return value;
  }

  /** A field in two's complement. */
  readSigned(count: number): number {
    return (this.read(count) << (32 - count)) >> (32 - count);
  }

  /** The coverage of `count` pixels of `depth` bits. */
  readPixels(count: number, depth: number): Uint8Array {
    return new Uint8Array(count).map(() => coverageOf(this.read(depth), depth));
  }
}

/** The coverage, from 0 to 255, that a pixel of `depth` bits stands for. */
export function coverageOf(pixel: number, depth: number): number {
  return (pixel * 255) / ((1 << depth) - 1);
}

/** The coverage of rows that start `stride` bytes apart, and have the high bit first. */
export function unpackRows(
  bytes: Uint8Array,
  { width, height }: Pick<Glyph, "width" | "height">,
  stride: number,
  depth: number,
): Uint8Array {
  const coverage = new Uint8Array(width * height);
  const mask = (1 << depth) - 1;
  const step = coverageOf(1, depth);
  for (let y = 0; y < height; y++) {
    for (let x = 0, bit = 0; x < width; x++, bit += depth) {
      const byte = bytes[y * stride + (bit >> 3)];
      coverage[y * width + x] = ((byte >> (8 - depth - (bit & 7))) & mask) * step;
    }
  }
  return coverage;
}

/** The bits that an unsigned field needs to hold each of `values`. It is at least 1. */
export function bitsFor(values: readonly number[]): number {
  return 32 - Math.clz32(values.reduce((all, value) => all | value, 1));
}

/** As `bitsFor`, for a field with a sign. */
export function signedBitsFor(values: readonly number[]): number {
  return bitsFor(values.map((value) => (value < 0 ? ~value : value) << 1));
}
