// Recognises a picture that a shell has passed through text, as PowerShell does with | and >.
//
// PowerShell 7 replaces each byte over 127 by another character, in UTF-8, and Windows PowerShell 5.1
// by "?". Both end the stream with a line end, so all of it is valid UTF-8. Nearly every good picture
// stops being that at its first opaque pixel, whose alpha has the byte FF, and is then left alone.

import { isAscii } from "node:buffer";
import { CHUNK_BYTES, hasSignature, type Source } from "../../io/bytes.js";
import type { Conversion } from "../../io/conversion.js";
import { fail } from "../../io/error.js";
import { asBuffer } from "../../io/input.js";
import type { Warn } from "../../io/wording.js";
import { HEADER_BYTES, isFarbfeld, PIXEL_BYTES, parseHeader } from "../farbfeld.js";

const LF = 0x0a;
const CR = 0x0d;

/** A suspect picture that is larger than this is judged only as it is read. */
const MOST_PEEKED_BYTES = 8 << 20;
/** This much text after a picture is evidence enough, without seeing where it ends. */
const REST_BYTES = 1 << 20;

const CAUSE = "passed through text, as PowerShell does with | and >";
const WAY_OUT = 'use -i FILE and -o FILE, and farbkit run "A | B" for a pipe';

function refuseMangled(name: string): never {
  fail("read", `${name} was ${CAUSE}, which ruins a picture; ${WAY_OUT}`);
}

/** Follows a stream for as long as it is valid UTF-8. */
class TextScan {
  isText = true;
  /** Whether it has what bytes over 127 may have become. */
  isMarked = false;
  /** Whether it has one such character twice in a row, as opaque alpha would give. */
  isPlainlyMarked = false;
  /** Made only when a byte over 127 needs it. */
  #decoder?: InstanceType<typeof TextDecoder>;
  #lastTwo: number[] = [];

  add(piece: Uint8Array): void {
    this.#lastTwo = [...this.#lastTwo, ...piece.subarray(-2)].slice(-2);
    for (let at = 0; this.isText && at < piece.length; at += CHUNK_BYTES) {
      const bytes = asBuffer(piece.subarray(at, at + CHUNK_BYTES));
      if (this.#decoder === undefined && isAscii(bytes)) this.isMarked ||= bytes.includes("??");
      else if (bytes.includes(0xff)) this.isText = false;
      else this.#decode(bytes);
    }
  }

  /** Whether what has been added is a whole mangled stream. */
  isMangled(isFromPowerShell = false): boolean {
    const [beforeLast, last] = this.#lastTwo;
    // A dark, faint picture can be ASCII too, so that takes the line end of Windows.
    const hasItsEnd = this.#decoder !== undefined || isFromPowerShell || beforeLast === CR;
    return this.isText && this.isMarked && last === LF && hasItsEnd;
  }

  #decode(bytes: Uint8Array): void {
    this.#decoder ??= new TextDecoder("utf-8", { fatal: true });
    try {
      const text = this.#decoder.decode(bytes, { stream: true });
      this.isMarked = true;
      this.isPlainlyMarked ||= /([\u0080-\uffff])\1/.test(text);
    } catch {
      this.isText = false;
    }
  }
}

function scanOf(...pieces: readonly Uint8Array[]): TextScan {
  const scan = new TextScan();
  for (const piece of pieces) scan.add(piece);
  return scan;
}

/** Refuses the whole of a binary file, or all of it from its pixels on, if it was mangled. */
export function checkNotMangled(bytes: Uint8Array, name: string): void {
  if (bytes.at(-1) !== LF) return;
  const scan = scanOf(bytes);
  // Its samples may be single bytes.
  scan.isMarked ||= scan.isText && asBuffer(bytes).includes("?");
  if (scan.isMangled()) refuseMangled(name);
}

/**
 * Raw bytes have no length or signature to go by, and may be anything, so they only get a warning.
 * A pipe is looked into only if the caller `takesAll` of it, since it may stay open or be shared.
 */
export function warnIfMangled(source: Source, warn: Warn, takesAll = true): void {
  const { isFromPowerShell = false } = source;
  const start = source.peek?.(CHUNK_BYTES, isFromPowerShell && takesAll);
  // Real text has no zeros.
  if (!start?.includes(0)) return;
  const scan = scanOf(start);
  const isLikely =
    start.length < CHUNK_BYTES
      ? scan.isMangled(isFromPowerShell)
      : scan.isText && scan.isPlainlyMarked;
  if (isLikely) warn(`the input seems to have been ${CAUSE}; ${WAY_OUT}`);
}

/** What text makes of PNG's and JPEG's signatures, and of the lengths inside WebP's and BMP's. */
const CHANGED_SIGNATURE =
  /^([?\P{ASCII}](PNG\r?\n|[?\P{ASCII}]{3}.{0,4}(\0|JFIF|Exif))|RIFF.{2,6}WEBP|BM.{2,6}\0{4}.{1,4}\0{2})/su;

/** Refuses a file of no known kind, if its `start` is a picture's as text leaves it. */
export function checkSignature(
  start: Uint8Array,
  name: string,
  isPicture: (start: Uint8Array) => boolean,
): void {
  const isUtf16 = hasSignature(start, "\xff\xfe");
  if (!isUtf16 && !scanOf(start).isText) return;
  const text = asBuffer(start).toString(isUtf16 ? "utf16le" : "utf8");
  const afterMark = text.replace(/^\ufeff/, "");
  // The 16 bytes of a header hold only seven characters of UTF-16.
  const whole = afterMark === "farbfel" ? "farbfeld" : afterMark;
  const isMarkedPicture = afterMark !== text && isPicture(Buffer.from(whole));
  if (isMarkedPicture || CHANGED_SIGNATURE.test(afterMark)) refuseMangled(name);
}

/** Watches the pixels of one farbfeld picture go by. */
class PixelWatch {
  readonly scan: TextScan;
  bytesLeft: number;
  readonly #name: string;
  readonly #isFromPowerShell: boolean;

  constructor(header: Uint8Array, name: string, isFromPowerShell = false) {
    const { width, height } = parseHeader(header, name);
    this.scan = scanOf(header);
    this.bytesLeft = width * height * PIXEL_BYTES;
    this.#name = name;
    this.#isFromPowerShell = isFromPowerShell;
  }

  get isSuspect(): boolean {
    return this.scan.isText && this.scan.isMarked;
  }

  /** Whether there is reason enough to wait for a pipe. */
  get mayWait(): boolean {
    return this.#isFromPowerShell || this.scan.isPlainlyMarked;
  }

  /** Returns whether these were the last pixels of a suspect picture, which needs `checkRest`. */
  add(pixels: Uint8Array, isCutShort: boolean): boolean {
    if (!this.scan.isText || this.bytesLeft === 0) return false;
    this.scan.add(pixels);
    this.bytesLeft -= pixels.length;
    if (isCutShort && this.scan.isMangled(this.#isFromPowerShell)) refuseMangled(this.#name);
    return this.bytesLeft === 0 && this.isSuspect;
  }

  /** Mangling adds bytes. `rest` is what follows the pixels, up to `REST_BYTES`. */
  checkRest(rest: Uint8Array | undefined): void {
    if (!rest?.length || isFarbfeld(rest)) return;
    const { scan } = this;
    scan.add(rest);
    if (rest.length === REST_BYTES ? scan.isText : scan.isMangled(this.#isFromPowerShell))
      refuseMangled(this.#name);
  }
}

/** What follows a picture whose pixels are the next `skip` bytes. Another picture is not waited for. */
function peekRest(source: Source, skip: number, mayWait: boolean): Uint8Array | undefined {
  const next = source.peek?.(skip + HEADER_BYTES, mayWait)?.subarray(skip);
  return next && isFarbfeld(next)
    ? next
    : source.peek?.(skip + REST_BYTES, mayWait)?.subarray(skip);
}

/**
 * Refuses a mangled picture before it is read, where that can be seen. Its size may be mangled too,
 * and a command would refuse that for a reason that misleads.
 */
function checkAhead(source: Source, header: Uint8Array, name: string): void {
  const watch = new PixelWatch(header, name, source.isFromPowerShell);
  // A side of 128 to 255 becomes several bytes, which gives a size that no real picture has.
  const mayWait = watch.mayWait || (watch.scan.isText && !isAscii(header.subarray(0, -1)));
  let seen = 0;
  while (watch.scan.isText && watch.bytesLeft > 0) {
    if (seen >= (watch.isSuspect ? MOST_PEEKED_BYTES : CHUNK_BYTES)) return;
    const wanted = Math.min(watch.bytesLeft, Math.max(PIXEL_BYTES, 3 * seen));
    const pixels = source.peek?.(seen + wanted, mayWait)?.subarray(seen);
    if (!pixels) return;
    seen += pixels.length;
    if (watch.add(pixels, pixels.length < wanted))
      watch.checkRest(peekRest(source, seen, watch.mayWait));
    if (pixels.length < wanted) return;
  }
}

/** The pixels of the farbfeld picture whose `header` was just read, refused if they are mangled. */
export function checkedPixels(source: Source, header: Uint8Array, name: string): Source {
  checkAhead(source, header, name);
  const watch = new PixelWatch(header, name, source.isFromPowerShell);
  return {
    read(into, least = into.length) {
      const count = source.read(into, least);
      if (watch.add(into.subarray(0, count), count < least))
        watch.checkRest(peekRest(source, 0, watch.mayWait));
      return count;
    },
  };
}

/** As `checkedPixels`, for a conversion that asks for the pixels of a stream. */
export function* checkedConversion(conversion: Conversion, header: Uint8Array): Conversion {
  const watch = new PixelWatch(header, "the input");
  let count = 0;
  for (let next = conversion.next(); !next.done; next = conversion.next(count)) {
    const step = next.value;
    count = yield step;
    if (!("read" in step)) continue;
    const isCutShort = count < (step.least ?? step.read.length);
    if (watch.add(step.read.subarray(0, count), isCutShort) && watch.mayWait) {
      const rest = new Uint8Array(REST_BYTES);
      watch.checkRest(rest.subarray(0, yield { read: rest }));
    }
  }
}
