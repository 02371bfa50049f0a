const FLOAT = new Float64Array(1);
const WORDS = new Int32Array(FLOAT.buffer);
FLOAT[0] = 1;
/** The word that has a number's exponent, whatever the machine's byte order. */
const HIGH = WORDS[0] === 0 ? 1 : 0;

const STEPS = 1024;
const LOGS = Float64Array.from({ length: STEPS }, (_, i) => Math.log2(1 + (i + 0.5) / STEPS));

/** The bits that it takes to code what had these odds, to a thousandth. `Math.log2` is slow. */
export function bitsFor(odds: number): number {
  FLOAT[0] = odds;
  const high = WORDS[HIGH];
  return 1023 - (high >> 20) - LOGS[(high >> 10) & (STEPS - 1)];
}
