import { Cost } from "./odds.js";

/** A count starts with its fallback odds, weighted as if they came from this many bytes. */
const TRUST = 8;
const PIECE = 256;

/**
 * The bits that it takes to code `bytes` as plain data. Each piece takes the cheapest of three
 * codes: by byte frequency, by the previous byte, or 8 bits a byte. With one code for the whole
 * input, padding would make compressed data look like a picture.
 */
export function plainBits(bytes: Uint8Array): number {
  const singles = new Int32Array(256);
  const pairs = new Int32Array(256 * 256);
  const followed = new Int32Array(256);
  let previous = 0;
  let total = 0;
  for (let start = 0; start < bytes.length; start += PIECE) {
    const end = Math.min(start + PIECE, bytes.length);
    const [alone, inPairs] = [new Cost(), new Cost()];
    for (let i = start; i < end; i++) {
      const byte = bytes[i];
      const fallback = (singles[byte]++ + TRUST / 256) / (i + TRUST);
      const weight = pairs[previous * 256 + byte]++ + TRUST * fallback;
      alone.add(fallback);
      inPairs.add(weight / (followed[previous]++ + TRUST));
      previous = byte;
    }
    total += Math.min(alone.bits, inPairs.bits, (end - start) * 8);
  }
  return total;
}
