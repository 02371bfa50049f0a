import { fail } from "./error.js";

/** Where bytes come from. */
export interface Source {
  /**
   * Fills `into` and returns the count, which is short only at the end of the input. Given `least`,
   * it may stop once it has that many bytes, rather than wait for more.
   */
  read(into: Uint8Array, least?: number): number;
  /**
   * @internal The next `count` bytes, or all that are left, which `read` will still give. To look
   * into a pipe is to wait for it, and to take bytes from its other readers, so that needs `mayWait`.
   */
  peek?(count: number, mayWait: boolean): Uint8Array | undefined;
  /** @internal Whether PowerShell may have passed these bytes on. */
  readonly isFromPowerShell?: boolean;
  /** @internal The name by which its file was opened, if it has one. */
  readonly fileName?: string;
}

/** A source that can tell how much is left, without using it up. */
export interface MeasurableSource extends Source {
  remaining(): number;
}

/** Where bytes go. The caller may reuse them as soon as `write` returns. */
export interface Sink {
  write(bytes: Uint8Array): void;
}

/** What a Linux pipe holds. Larger pieces stall one end of it while the other works. */
export const CHUNK_BYTES = 1 << 16;

/** Gathers small writes into one. What is not flushed never reaches `sink`. */
export class BufferedSink implements Sink {
  readonly #buffer = new Uint8Array(CHUNK_BYTES);
  #length = 0;
  readonly #sink: Sink;

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  write(bytes: Uint8Array): void {
    const large = bytes.length >= CHUNK_BYTES / 2;
    if (large || this.#length + bytes.length > CHUNK_BYTES) this.flush();
    if (large) {
      this.#sink.write(bytes);
    } else {
      this.#buffer.set(bytes, this.#length);
      this.#length += bytes.length;
    }
  }

  flush(): void {
    if (this.#length > 0) this.#sink.write(this.#buffer.subarray(0, this.#length));
    this.#length = 0;
  }
}

/** Buffers that no copy is using. For a small file, making one takes longer than the copy. */
const spareBuffers: Uint8Array[] = [];

/** Moves all that is left of `source` to `sink`. */
export function copy(source: Source, sink: Sink): void {
  const buffer = spareBuffers.pop() ?? new Uint8Array(CHUNK_BYTES);
  for (let count = buffer.length; count === buffer.length; ) {
    count = source.read(buffer);
    sink.write(buffer.subarray(0, count));
  }
  spareBuffers.push(buffer);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether `bytes` holds the characters of `signature`, one a byte, at `offset`. */
export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  return String.fromCharCode(...bytes.subarray(offset, offset + signature.length)) === signature;
}

/**
 * A caller's bytes, as unsigned ones. JavaScript has no compiler to catch an argument of another
 * type, which could give wrong bytes with no error.
 */
export function checkBytes(what: string, bytes: Uint8Array): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  const { buffer, byteOffset, length, BYTES_PER_ELEMENT }: Int8Array = bytes ?? {};
  if (BYTES_PER_ELEMENT === 1) return new Uint8Array(buffer, byteOffset, length);
  fail("usage", `${what} must be bytes; give a Buffer or a Uint8Array, as readFileSync returns`);
}

export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const all = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    all.set(piece, at);
    at += piece.length;
  }
  return all;
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}
