// What the loops over pixels need to run fast in V8. docs/architecture.md has the measurements.

/**
 * The bytes as one farbfeld pixel to each element. They must start at a multiple of 8. A Float64Array
 * could rewrite a pixel that looks like NaN.
 */
export function wholePixels({ buffer, byteOffset, length }: Uint8Array): BigInt64Array {
  return new BigInt64Array(buffer, byteOffset, length / 8);
}

/** The first and the second word of each pixel, both at twice the pixel's number. */
export function pixelWords({ buffer, byteOffset, length }: Uint8Array): Int32Array[] {
  return [0, 4].map((start) => new Int32Array(buffer, byteOffset + start, (length - start) / 4));
}

/**
 * Whether to move this many pixels as BigInts. That is the fastest way once V8 has compiled a loop,
 * but until then each is an allocation, and a small picture is done by that time.
 */
export function worthWholePixels(count: number): boolean {
  return count > 1 << 20;
}

/**
 * Keeps V8 from inlining a function, which it cannot do through a proxy. A loop that is a closure
 * over its buffers treats them as constants, and would lose that inside its caller.
 */
export function neverInlined<Call extends (...args: never[]) => void>(loop: Call): Call {
  return new Proxy(loop, {});
}

type Loop = (from: Uint8Array, into: Uint8Array) => void;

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
