// Compression around a conversion. A stream is held whole, on either side.

import type { Announce } from "../codec/encode.js";
import { type Place, upToEnd } from "../codec/window.js";
import { LIMIT, LIMIT_MIB, type Method, type Unpacked } from "../compress/index.js";
import type { Conversion } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { MemorySink } from "../io/memory.js";
import { formatSize, type Size } from "../picture/size.js";

/** The largest file in which a stream is looked for, or which is patched. */
export const MAX_ROM_MIB = 256;

export function unpackAt(file: Uint8Array, place: Place, method: Method): Unpacked {
  return method.unpack(upToEnd(file, place), place.offset);
}

/** Refuses a picture before it is packed, if its bytes would be too many to compress. */
function checkCompressible(size: Size, length: number): void {
  if (length <= LIMIT) return;
  fail(
    "memory",
    `${formatSize(size)} pixels take ${length} bytes, over the limit of ${LIMIT_MIB} MiB for compression; convert the picture in parts`,
  );
}

/** What the conversion from `start` writes, as one stream. */
export function* compressing(
  method: Method,
  start: (announce: Announce) => Conversion,
  announce?: Announce,
): Conversion {
  let announceAs = (_length: number): void => {};
  const conversion = start((size, length, depth) => {
    checkCompressible(size, length);
    announceAs = (packed) => announce?.(size, packed, depth);
  });
  const data = new MemorySink();
  let answer = 0;
  for (let next = conversion.next(); !next.done; next = conversion.next(answer)) {
    const step = next.value;
    if ("write" in step) data.write(step.write);
    else answer = yield step;
  }
  const stream = method.pad(method.pack(data.bytes()));
  announceAs(stream.length);
  yield { write: stream };
}
