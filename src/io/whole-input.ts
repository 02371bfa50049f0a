import { CHUNK_BYTES } from "./bytes.js";
import type { Conversion } from "./conversion.js";
import { LimitedSink, MemorySource } from "./memory.js";

/** Reads the whole input, up to a limit, and gives `conversion` what `translate` makes of it. */
export function* withInput(
  conversion: Conversion,
  name: string,
  limitMiB: number,
  translate: (input: Uint8Array) => Uint8Array,
): Conversion {
  const gathered = new LimitedSink(name, limitMiB);
  const buffer = new Uint8Array(CHUNK_BYTES);
  for (let count = buffer.length; count === buffer.length; ) {
    count = yield { read: buffer };
    gathered.write(buffer.subarray(0, count));
  }
  const source = new MemorySource(translate(gathered.bytes()));
  let answer = 0;
  for (let next = conversion.next(); !next.done; next = conversion.next(answer)) {
    const step = next.value;
    if ("write" in step) yield step;
    else answer = "read" in step ? source.read(step.read) : source.remaining();
  }
}
