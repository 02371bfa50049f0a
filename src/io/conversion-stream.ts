import { Duplex } from "node:stream";
import { copy, type Source } from "./bytes.js";
import type { Conversion } from "./conversion.js";
import { MemorySource } from "./memory.js";
import { Spool } from "./spool.js";

type Callback = (error?: Error | null) => void;

/**
 * Drives a conversion as a Node stream. A `Transform` would push all that one chunk makes, which
 * may be gigabytes; this works only as fast as it is read.
 */
export class ConversionStream extends Duplex {
  readonly #spool = new Spool();
  readonly #outputs: Generator<Buffer | undefined, undefined>;
  #source: Source = new MemorySource(new Uint8Array());
  #ended = false;
  #wake?: () => void;

  constructor(conversion: Conversion) {
    super();
    this.#outputs = this.#drive(conversion);
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    this.#source = new MemorySource(chunk);
    this.#flow().then(() => callback(), callback);
  }

  override _final(callback: Callback): void {
    this.#ended = true;
    this.#flow().then(() => {
      this.push(null);
      callback();
    }, callback);
  }

  override _read(): void {
    this.#wake?.();
  }

  override _destroy(error: Error | null, callback: Callback): void {
    this.#outputs.return(undefined);
    this.#spool.close();
    callback(error);
  }

  /** Pushes output until the conversion needs another chunk. Those past its end are dropped. */
  async #flow(): Promise<void> {
    for (let bytes = this.#outputs.next().value; bytes; bytes = this.#outputs.next().value) {
      const wanted = new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      if (!this.push(bytes)) await wanted;
    }
  }

  /** Yields each piece of output, and nothing when it has used up the current chunk. */
  *#drive(conversion: Conversion): Generator<Buffer | undefined, undefined> {
    let answer = 0;
    for (let next = conversion.next(); !next.done; next = conversion.next(answer)) {
      const step = next.value;
      if ("write" in step) {
        yield Buffer.from(step.write);
      } else if ("read" in step) {
        answer = this.#source.read(step.read);
        while (answer < step.read.length && !this.#ended) {
          yield;
          answer += this.#source.read(step.read.subarray(answer));
        }
      } else {
        while (!this.#ended) {
          copy(this.#source, this.#spool);
          yield;
        }
        this.#source = this.#spool;
        answer = this.#spool.remaining();
      }
    }
    return undefined;
  }
}
