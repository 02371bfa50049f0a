// A format may have bits that belong to no pixel: a row's padding, or the top bit of bgr555. Packing
// writes them afresh, where a patch must leave them as they were.

import { decoding } from "../codec/decode.js";
import { encoding, encodingIndices, planEncoding } from "../codec/encode.js";
import type { Job } from "../codec/options.js";
import { pump } from "../io/conversion.js";
import { collect, MemorySink, MemorySource } from "../io/memory.js";
import { HEADER_BYTES } from "../picture/files/farbfeld.js";
import type { Size } from "../picture/size.js";

/** `packed`, with the spare bits of the `old` bytes whose place it takes. */
export function withSpareBits(
  packed: Uint8Array,
  old: Uint8Array,
  given: Job,
  size: Size,
): Uint8Array {
  const job = { ...given, width: size.width, height: size.height, pad: true, warn() {} };
  const plan = planEncoding(job, size);
  const takesIndices = plan.packer.takes === "indices";
  const shown = new MemorySink();
  const unpack = decoding({ ...job, onIndices: (run) => shown.write(run) });
  pump(unpack, new MemorySource(old), takesIndices ? { write() {} } : shown);
  const again = collect((sink) => {
    const pixels = shown.bytes();
    const pack = takesIndices ? encodingIndices(plan, pixels) : encoding(job, size);
    pump(pack, new MemorySource(pixels.subarray(HEADER_BYTES)), sink);
  });
  // Hold-And-Modify has several codes for one picture, which cannot be mixed.
  if (!takesIndices && plan.context.depth > 0)
    return again.subarray(0, packed.length).equals(packed) ? old : packed;
  return packed.map((byte, i) => byte ^ again[i] ^ old[i]);
}
