/** Writes a stream: whole bytes, and bits that share bytes among them. */
export class Encoder {
  #bytes = new Uint8Array(1024);
  #length = 0;
  /** The byte that is being filled with bits, and how many more it takes. */
  #bitsAt = 0;
  #bitsFree = 0;

  /** Writes the low 8 bits of `value`. */
  byte(value: number): void {
    if (this.#length === this.#bytes.length) {
      const larger = new Uint8Array(2 * this.#length);
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    this.#bytes[this.#length++] = value;
  }

  /** A number of `count` bytes, the lowest first. */
  littleEndian(value: number, count: number): void {
    for (let i = 0; i < count; i++) this.byte(value >> (8 * i));
  }

  bigEndian(value: number, count: number): void {
    for (let i = count - 1; i >= 0; i--) this.byte(value >> (8 * i));
  }

  literals(data: Uint8Array, start: number, count: number): void {
    for (let i = 0; i < count; i++) this.byte(data[start + i]);
  }

  /** The low `count` bits of `value`, high first. Their byte stands where a decoder first needs it. */
  bits(value: number, count: number): void {
    for (let place = count - 1; place >= 0; place--) {
      if (this.#bitsFree === 0) {
        this.#bitsAt = this.#length;
        this.#bitsFree = 8;
        this.byte(0);
      }
      this.#bytes[this.#bitsAt] |= ((value >> place) & 1) << --this.#bitsFree;
    }
  }

  bytes(): Uint8Array {
    return this.#bytes.slice(0, this.#length);
  }
}
