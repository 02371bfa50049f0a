import { CHUNK_BYTES, type MeasurableSource, type Sink, type Source } from "./bytes.js";
import type { MemorySink } from "./memory.js";

/** What a conversion asks of whoever drives it. */
export type Step =
  /** Fill this, or `least` bytes of it. The answer is the count: less only at the end of the input. */
  | { readonly read: Uint8Array; readonly least?: number }
  /** Send this on. It is overwritten after the answer. */
  | { readonly write: Uint8Array }
  /** The answer is the number of input bytes left. */
  | { readonly measure: true };

/**
 * A filter that does no I/O itself. It reads as straight-line code, yet the same one serves
 * blocking descriptors, buffers and Node streams.
 */
export type Conversion<Result = void> = Generator<Step, Result, number>;

/** Only a conversion that measures its input needs a source that can be measured. */
function answerFrom(
  source: Source | MeasurableSource,
  step: Exclude<Step, { write: Uint8Array }>,
): number {
  if ("read" in step) return source.read(step.read, step.least);
  if ("remaining" in source) return source.remaining();
  throw new TypeError("this source cannot be measured");
}

/** Drives a conversion to its end with blocking calls. Without a sink, what it writes is dropped. */
export function pump<Result>(conversion: Conversion<Result>, source: Source, sink?: Sink): Result {
  let answer = 0;
  for (;;) {
    const next = conversion.next(answer);
    if (next.done) return next.value;
    if ("write" in next.value) sink?.write(next.value.write);
    else answer = answerFrom(source, next.value);
  }
}

/** Passes a conversion's reads on, and gives what it writes to `sink`. */
export function* writingTo(sink: Sink, conversion: Conversion): Conversion {
  let answer = 0;
  for (let next = conversion.next(); !next.done; next = conversion.next(answer)) {
    if ("write" in next.value) sink.write(next.value.write);
    else answer = yield next.value;
  }
}

/**
 * Reads the rest of the input into `gathered`, for work that cannot stream. From those bytes,
 * `prepare` makes the conversion to go on with, and the source that it is to read.
 */
export function* withWholeInput(
  gathered: MemorySink,
  prepare: (input: Uint8Array) => [Conversion, Source],
): Conversion {
  const buffer = new Uint8Array(CHUNK_BYTES);
  for (let count = buffer.length; count === buffer.length; ) {
    count = yield { read: buffer };
    gathered.write(buffer.subarray(0, count));
  }
  const [conversion, source] = prepare(gathered.bytes());
  let answer = 0;
  for (let next = conversion.next(); !next.done; next = conversion.next(answer)) {
    const step = next.value;
    if ("write" in step) yield step;
    else answer = answerFrom(source, step);
  }
}
