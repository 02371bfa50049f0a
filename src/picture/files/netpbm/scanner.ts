import type { Reporter } from "../kinds.js";

const LF = 0x0a;
const CR = 0x0d;
const HASH = 0x23;
const ZERO = 0x30;

function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}

function isSpace(byte: number): boolean {
  return byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
}

/** Walks over the text of a Netpbm file, passing white space and `#` comments by. */
export class Scanner {
  at = 0;
  readonly #report: Reporter;

  constructor(
    readonly bytes: Uint8Array,
    report: Reporter,
  ) {
    this.#report = report;
  }

  /** The next word, in capitals. */
  word(): string {
    const start = this.#skipSpace();
    while (!this.#atBreak()) this.at++;
    return String.fromCharCode(
      ...this.bytes.subarray(start, Math.min(this.at, start + 40)),
    ).toUpperCase();
  }

  /** The next number. Those of a plain bitmap are single digits, which need no space between them. */
  number(single = false): number {
    this.#skipSpace();
    let value = 0;
    do {
      const digit = this.bytes[this.at++] - ZERO;
      if (digit < 0 || digit > 9) this.#report.damaged(`byte ${this.at - 1} is not a digit`);
      value = value * 10 + digit;
    } while (!single && !this.#atBreak());
    return value;
  }

  /** Passes the one white space that ends a header, and returns the `length` bytes after it. */
  raw(length: number): Uint8Array {
    const { bytes } = this;
    this.#skipComment();
    // Written on Windows, that may be CR LF. A first sample can be LF too, so the size must agree,
    // or else the header's other lines.
    const header = bytes.subarray(0, this.at);
    const hasCrLf = header.some((byte, i) => byte === CR && header[i + 1] === LF);
    const isCrLf =
      bytes[this.at] === CR &&
      bytes[this.at + 1] === LF &&
      (hasCrLf || bytes.length === this.at + 2 + length);
    const start = this.at + (isCrLf ? 2 : 1);
    if (start + length > bytes.length) this.#report.damaged("it ends inside its pixels");
    return bytes.subarray(start, start + length);
  }

  /** Goes to the end of the line. */
  skipLine(): void {
    while (this.at < this.bytes.length && !isLineEnd(this.bytes[this.at])) this.at++;
  }

  #atBreak(): boolean {
    const byte = this.bytes[this.at];
    return this.at >= this.bytes.length || byte === HASH || isSpace(byte);
  }

  #skipComment(): void {
    if (this.bytes[this.at] === HASH) this.skipLine();
  }

  #skipSpace(): number {
    for (this.#skipComment(); isSpace(this.bytes[this.at]); this.#skipComment()) this.at++;
    return this.at < this.bytes.length ? this.at : this.#report.damaged("it ends too soon");
  }
}
