/** Takes the place of swap-bytes.ts where there is no Node. */
export function swapBytes(bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += 2) {
    const first = bytes[at];
    bytes[at] = bytes[at + 1];
    bytes[at + 1] = first;
  }
}
