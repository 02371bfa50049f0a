import { viewOf } from "../../io/bytes.js";

/** Reads little-endian fields one after another, and calls `ranOut` in place of passing the end. */
export class Fields {
  #at = 0;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #ranOut: () => never;

  constructor(bytes: Uint8Array, ranOut: () => never) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#ranOut = ranOut;
  }

  get bytesLeft(): number {
    return this.#bytes.length - this.#at;
  }

  /** Moves on by `count` bytes, and returns where they start. */
  skip(count: number): number {
    if (count < 0 || count > this.bytesLeft) this.#ranOut();
    this.#at += count;
    return this.#at - count;
  }

  bytes(count: number = this.bytesLeft): Uint8Array {
    return this.#bytes.subarray(this.skip(count), this.#at);
  }

  u8(): number {
    return this.#bytes[this.skip(1)];
  }

  u16(): number {
    return this.#view.getUint16(this.skip(2), true);
  }

  i16(): number {
    return this.#view.getInt16(this.skip(2), true);
  }

  u32(): number {
    return this.#view.getUint32(this.skip(4), true);
  }
}
