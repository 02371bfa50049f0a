import type { Source } from "./bytes.js";
import { CHUNK_BYTES } from "./bytes.js";
import type { Conversion } from "./conversion.js";
import { answerFrom } from "./conversion.js";
import type { MemorySink } from "./memory.js";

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
