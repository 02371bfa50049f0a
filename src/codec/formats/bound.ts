import { neverInlined } from "../../io/never-inlined.js";
import type { Kernel } from "../format.js";

type Loop = Kernel["pack"];

/**
 * Builds a loop once for each pair of buffers that its runs lie in. A conversion keeps to one pair,
 * so V8 can treat the buffers as constants, which makes the loop up to several times as fast.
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
