// Other ways to see the same bytes, which must start at a multiple of 8.

/** A farbfeld pixel to each element. A Float64Array could rewrite one that looks like NaN. */
export function wholePixels({ buffer, byteOffset, length }: Uint8Array): BigInt64Array {
  return new BigInt64Array(buffer, byteOffset, length / 8);
}

/** The first and the second word of each pixel, both at twice the pixel's number. */
export function pixelWords({ buffer, byteOffset, length }: Uint8Array): Int32Array[] {
  return [0, 4].map((start) => new Int32Array(buffer, byteOffset + start, (length - start) / 4));
}
