import type { Kernel } from "../format.js";
import { neverInlined } from "../never-inlined.js";

type Loop = Kernel["pack"];

/**
 * Has `bind` make a loop for the whole buffers that its runs lie in. A conversion keeps to one pair
 * of them, so V8 compiles them in as constants, and drops a quarter or more of the loop's time.
 */
export function boundToBuffers(bind: (from: Uint8Array, into: Uint8Array) => Loop): Loop {
  let bound: { from: ArrayBufferLike; into: ArrayBufferLike; loop: Loop } | undefined;
  return (from, into) => {
    if (bound?.from !== from.buffer || bound.into !== into.buffer) {
      const loop = neverInlined(bind(new Uint8Array(from.buffer), new Uint8Array(into.buffer)));
      bound = { from: from.buffer, into: into.buffer, loop };
    }
    bound.loop(from, into);
  };
}
