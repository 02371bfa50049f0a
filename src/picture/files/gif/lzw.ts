const MAX_CODE_BITS = 12;
const MAX_CODES = 1 << MAX_CODE_BITS;

/** No code stands for more pixels than this, and a code is longer than a byte once it gets near. */
export const BEST_RATIO = MAX_CODES;

/**
 * Unpacks GIF's LZW into `into`, and returns the count of pixels. That is short if the stream ends
 * early, and undefined if it has a code that is not yet defined. `rootBits` is 11 at most.
 */
export function unpackLzw(
  packed: Uint8Array,
  rootBits: number,
  into: Uint8Array,
): number | undefined {
  const clear = 1 << rootBits;
  const end = clear + 1;
  // Each new code is a string that has been written, and the pixel after it. So the table need only
  // say where that is.
  const starts = new Int32Array(MAX_CODES);
  const lengths = new Uint16Array(MAX_CODES);
  let codeBits = rootBits + 1;
  let nextCode = end + 1;
  let lastLength = 0;
  let written = 0;
  for (let at = 0, held = 0, heldBits = 0; written < into.length; ) {
    for (; heldBits < codeBits; heldBits += 8) {
      if (at === packed.length) return written;
      held |= packed[at++] << heldBits;
    }
    const code = held & ((1 << codeBits) - 1);
    held >>= codeBits;
    heldBits -= codeBits;
    if (code === end) break;
    if (code === clear) {
      codeBits = rootBits + 1;
      nextCode = end + 1;
      lastLength = 0;
      continue;
    }
    if (lastLength > 0 && nextCode < MAX_CODES) {
      starts[nextCode] = written - lastLength;
      lengths[nextCode++] = lastLength + 1;
      if (nextCode >= 1 << codeBits && codeBits < MAX_CODE_BITS) codeBits++;
    }
    if (code >= nextCode) return undefined;
    if (code < clear) {
      into[written++] = code;
      lastLength = 1;
    } else {
      lastLength = Math.min(lengths[code], into.length - written);
      // The newest code ends with its own first pixel, so this must copy forwards.
      for (let i = 0, from = starts[code]; i < lastLength; i++) into[written++] = into[from + i];
    }
  }
  return written;
}
