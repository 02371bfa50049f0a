import type { ErrorKind } from "../io/error.js";
import { plural } from "../io/text.js";

/** Why a stream cannot be read. The text goes on from "the lz10 stream". */
interface Fault {
  readonly kind: ErrorKind;
  readonly text: string;
}

/**
 * The two ends of unpacking: it reads a stream, and writes the data.
 *
 * Without `data` it only checks and counts, which is how a stream is known to be good before any
 * memory is spent on it. Nothing here throws, because a search fails at nearly every offset, and an
 * exception costs more than the attempt. The first fault is kept, and reads past the end give 0.
 */
export class Decoder {
  /** How many bytes of data there are so far. */
  size = 0;
  fault: Fault | undefined = undefined;
  /** The unread bits of a byte, from bit 7 down, and then a 1 that marks their end. */
  #bits = 0x80;
  readonly #bytes: Uint8Array;
  readonly #limit: number;
  readonly #data?: Uint8Array;

  constructor(
    bytes: Uint8Array,
    /** Where the next byte of the stream is. */
    public offset: number,
    limit: number,
    data?: Uint8Array,
  ) {
    this.#bytes = bytes;
    this.#limit = limit;
    this.#data = data;
  }

  get ok(): boolean {
    return this.fault === undefined;
  }

  get isAtEnd(): boolean {
    return this.offset >= this.#bytes.length;
  }

  /** Blames the byte that was read last. */
  refuse(what: string): void {
    this.fault ??= {
      kind: "read",
      text: `${what} at offset ${this.offset - 1}; check the method, and where the stream starts`,
    };
  }

  /** Whether the data may grow by `count` bytes. */
  hasRoom(count: number): boolean {
    if (this.size + count <= this.#limit) return this.ok;
    this.fault ??= {
      kind: "memory",
      text: `passes the limit of ${plural(this.#limit, "unpacked byte")} at offset ${this.offset - 1}; check the method, and where the stream starts`,
    };
    return false;
  }

  byte(): number {
    return this.#hasLeft(1) ? this.#bytes[this.offset++] : 0;
  }

  /** A number of `count` bytes, the lowest first. */
  littleEndian(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) value |= this.byte() << (8 * i);
    return value;
  }

  /** Bits come high first, from a byte that is fetched when the first of them is needed. */
  bit(): number {
    const bits = this.#bits === 0x80 ? (this.byte() << 1) | 1 : this.#bits << 1;
    this.#bits = bits & 0xff;
    return bits >> 8;
  }

  bits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) value = (value << 1) | this.bit();
    return value;
  }

  /** `value` with one more bit at its low end, for a number whose length the stream chooses. */
  append(value: number, invert: number): number {
    if (value >= 2 ** 29) this.refuse("has a number of over 30 bits");
    return 2 * value + (this.bit() ^ invert);
  }

  /** Adds one byte to the data. */
  put(value: number): void {
    if (!this.hasRoom(1)) return;
    if (this.#data) this.#data[this.size] = value;
    this.size++;
  }

  /** Moves `count` bytes from the stream to the data. */
  literals(count: number): void {
    if (!this.#hasLeft(count) || !this.hasRoom(count)) return;
    const { offset, size } = this;
    const bytes = this.#bytes;
    const data = this.#data;
    if (data) for (let i = 0; i < count; i++) data[size + i] = bytes[offset + i];
    this.offset += count;
    this.size += count;
  }

  /** Repeats earlier data. It goes byte by byte, so a copy may overlap what it writes. */
  copy(distance: number, length: number): void {
    const { size } = this;
    const data = this.#data;
    if (distance > size) this.refuse("copies from before the start of its data");
    if (!this.hasRoom(length)) return;
    if (data) for (let at = size; at < size + length; at++) data[at] = data[at - distance];
    this.size += length;
  }

  /** Adds bytes of the file itself, from `distance` before the next byte of the stream. */
  copyFromFile(distance: number, length: number): void {
    const start = this.offset - distance;
    if (start < 0) {
      this.fault ??= {
        kind: "read",
        text: `copies from before the start of its file at offset ${this.offset - 1}; read it where it lies in the whole ROM, or check the method`,
      };
    }
    if (length > distance) this.refuse("copies from further on in its file");
    if (!this.hasRoom(length)) return;
    this.#data?.set(this.#bytes.subarray(start, start + length), this.size);
    this.size += length;
  }

  #hasLeft(count: number): boolean {
    if (this.offset + count <= this.#bytes.length) return true;
    this.fault ??= {
      kind: "read",
      text: `is cut short at offset ${this.#bytes.length}; give all of it, or check the method`,
    };
    return false;
  }
}
