/**
 * Swaps the two bytes of each 16-bit value, in place. Node does that several times as fast as a loop
 * can. The bundles for browsers get swap-bytes-portable.ts in the place of this file.
 */
export function swapBytes(bytes: Uint8Array): void {
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).swap16();
}
