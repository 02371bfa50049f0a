import { concatBytes, type MeasurableSource, type Sink } from "./bytes.js";
import { fail } from "./error.js";

export class MemorySource implements MeasurableSource {
  #position = 0;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  read(into: Uint8Array): number {
    const piece = this.#bytes.subarray(this.#position, this.#position + into.length);
    into.set(piece);
    this.#position += piece.length;
    return piece.length;
  }

  peek(count: number): Uint8Array {
    return this.#bytes.subarray(this.#position, this.#position + count);
  }

  remaining(): number {
    return this.#bytes.length - this.#position;
  }
}

export class MemorySink implements Sink {
  readonly #pieces: Uint8Array[] = [];

  write(bytes: Uint8Array): void {
    this.#pieces.push(new Uint8Array(bytes));
  }

  bytes(): Uint8Array {
    return this.#pieces.length === 1 ? this.#pieces[0] : concatBytes(this.#pieces);
  }

  text(): string {
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(this.bytes());
  }
}

/** Refuses an input that is called `name` if its `length` is past `limitMiB`. */
export function checkLength(name: string, length: number, limitMiB: number): void {
  if (length <= limitMiB * 2 ** 20) return;
  fail(
    "memory",
    `${name} is over the limit of ${limitMiB} MiB; check that it is the right file, or split it`,
  );
}

/** Holds an input that is called `name`, and refuses it as soon as it passes `limitMiB`. */
export class LimitedSink extends MemorySink {
  #total = 0;
  readonly #name: string;
  readonly #limitMiB: number;

  constructor(name: string, limitMiB: number) {
    super();
    this.#name = name;
    this.#limitMiB = limitMiB;
  }

  override write(bytes: Uint8Array): void {
    this.#total += bytes.length;
    checkLength(this.#name, this.#total, this.#limitMiB);
    super.write(bytes);
  }
}

/** The bytes that `produce` writes. */
export function collect(produce: (sink: Sink) => void): Uint8Array {
  const sink = new MemorySink();
  produce(sink);
  return sink.bytes();
}
