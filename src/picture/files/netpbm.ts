// PBM, PGM and PPM, as text (P1, P2, P3) or as bytes (P4, P5, P6), and PAM (P7).

import { utf8, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { plural, quote } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import { checkFitsMemory } from "../image.js";
import {
  paintFromSamples,
  paintFromTable,
  type Raster,
  rasterReader,
  unpackRows,
} from "../raster.js";
import type { Paint } from "../reader.js";
import { FULL, grey } from "../rgba.js";
import type { Size } from "../size.js";
import { type Kind, type Reporter, startAsText } from "./kind.js";
import { checkNotMangled } from "./mangled.js";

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
class Scanner {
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

  /**
   * Passes the one white space that ends a header, and returns the `length` bytes after it. If they
   * can only be ASCII, it is no sign of mangling that they are.
   */
  raw(length: number, isAscii = false): Uint8Array {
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
    if (!isAscii && start + length !== bytes.length)
      checkNotMangled(bytes.subarray(start), this.#report.name);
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

interface Header extends Size {
  readonly channels: number;
  /** The sample that stands for full brightness. */
  readonly maxval: number;
}

const PAM_NUMBERS = ["WIDTH", "HEIGHT", "DEPTH", "MAXVAL"];

function readPamHeader(text: Scanner, report: Reporter): Header {
  const numbers = [0, 0, 0, 0];
  let type = "";
  for (let word = text.word(); word !== "ENDHDR"; word = text.word()) {
    if (word === "TUPLTYPE") type = text.word();
    else if (PAM_NUMBERS.includes(word)) numbers[PAM_NUMBERS.indexOf(word)] = text.number();
    else report.damaged(`its header has the unknown word ${quote(word)}`);
  }
  text.skipLine();
  const [width, height, channels, maxval] = numbers;
  const [, colours, alpha] = /^(BLACKANDWHITE|GRAYSCALE|RGB)(_ALPHA)?$/.exec(type) ?? [];
  const stated = colours && (colours === "RGB" ? 3 : 1) + (alpha ? 1 : 0);
  if (type === "" ? channels <= 4 : channels === stated) return { width, height, channels, maxval };
  fail(
    "read",
    `${report.name} is a PAM of ${plural(channels, "channel")} and the type ${quote(type)}; convert it to GRAYSCALE or RGB, with or without _ALPHA`,
  );
}

function readHeader(text: Scanner, form: number, report: Reporter): Header {
  if (form === 7) return readPamHeader(text, report);
  const [width, height] = [text.number(), text.number()];
  return {
    width,
    height,
    channels: form % 3 === 0 ? 3 : 1,
    maxval: form % 3 === 1 ? 1 : text.number(),
  };
}

/** Samples of two bytes, high one first, that run from 0 to 65535. */
function widened(
  count: number,
  maxval: number,
  next: (i: number) => number,
  report: Reporter,
): Uint8Array {
  const samples = new Uint8Array(count * 2);
  const view = viewOf(samples);
  for (let i = 0; i < count; i++) {
    const sample = next(i);
    if (sample > maxval) report.damaged(`a sample is ${sample}, and its maxval ${maxval}`);
    view.setUint16(i * 2, Math.round((sample * FULL) / maxval));
  }
  return samples;
}

function plainPixels(
  text: Scanner,
  { width, height, channels, maxval }: Header,
  isBitmap: boolean,
  report: Reporter,
): Paint {
  const count = width * height * channels;
  if (count > text.bytes.length) report.damaged("it ends too soon");
  // In a bitmap, 1 is black.
  const next = isBitmap ? () => text.number(true) ^ 1 : () => text.number();
  return paintFromSamples(widened(count, maxval, next, report), channels, 16);
}

function rawBitmap(text: Scanner, size: Size): Paint {
  const rowBytes = Math.ceil(size.width / 8);
  const bits = unpackRows(text.raw(rowBytes * size.height), size, 1, (y) => y * rowBytes);
  return paintFromTable(bits, [grey(FULL), grey(0)]);
}

function rawPixels(
  text: Scanner,
  { width, height, channels, maxval }: Header,
  report: Reporter,
): Paint {
  const count = width * height * channels;
  const deep = maxval > 255;
  const samples = text.raw(deep ? count * 2 : count, maxval < 128);
  if (maxval === 255 || maxval === FULL) return paintFromSamples(samples, channels, deep ? 16 : 8);
  const next = (i: number): number =>
    deep ? (samples[i * 2] << 8) | samples[i * 2 + 1] : samples[i];
  return paintFromSamples(widened(count, maxval, next, report), channels, 16);
}

/** The first picture in a file. */
function readNetpbm(bytes: Uint8Array, report: Reporter): Raster {
  const isMarked = bytes[0] > 0x7f || bytes[0] === 0 || bytes[1] === 0;
  const text = new Scanner(isMarked ? utf8(decodeText(bytes)) : bytes, report);
  const form = Number(
    /^P([1-7])$/.exec(text.word())?.[1] ?? report.damaged("it has no valid header"),
  );
  const header = readHeader(text, form, report);
  const { width, height, channels, maxval } = header;
  if (width * height * channels * maxval === 0 || maxval > FULL)
    report.damaged("its header has a value out of range");
  checkFitsMemory(header);
  if (form <= 3) return { width, height, paint: plainPixels(text, header, form === 1, report) };
  return {
    width,
    height,
    paint: form === 4 ? rawBitmap(text, header) : rawPixels(text, header, report),
  };
}

export const netpbm: Kind = {
  name: "Netpbm",
  noun: "Netpbm file",
  // The plain forms are text, so they may have a byte-order mark.
  matches: (start) =>
    /^(P[4-7]|(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*[Pp][1-3])[\s#]/.test(startAsText(start)),
  mayBeText: () => true,
  read: (bytes, report) => rasterReader(readNetpbm(bytes, report)),
};
