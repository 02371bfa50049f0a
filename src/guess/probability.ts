// Adaptive probability models. Nothing is really coded: only the length of the code is added up.

/** Far from underflow, whatever probability is multiplied in next. */
const TINY = 1e-100;

/** The bits that an ideal coder spends. It multiplies probabilities, as logarithms are slow. */
export class CodeLength {
  #spent = 0;
  #product = 1;

  get bits(): number {
    return this.#spent - Math.log2(this.#product);
  }

  add(probability: number): void {
    this.#product *= probability;
    if (this.#product > TINY) return;
    this.#spent = this.bits;
    this.#product = 1;
  }
}

/** Estimates each symbol's probability from how often it has occurred so far. */
export class SymbolCounts {
  readonly #counts: Float64Array;
  #total = 0;

  constructor(initialCounts: readonly number[]) {
    this.#counts = Float64Array.from(initialCounts);
    this.#total = initialCounts.reduce((sum, count) => sum + count);
  }

  /** Returns the symbol's probability, and then counts it. */
  observe(symbol: number): number {
    return this.#counts[symbol]++ / this.#total++;
  }
}

/** Each estimate starts from a simpler one, which is weighted as if it came from this many bytes. */
const PRIOR = 8;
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
    const [alone, inPairs] = [new CodeLength(), new CodeLength()];
    for (let i = start; i < end; i++) {
      const byte = bytes[i];
      const fallback = (singles[byte]++ + PRIOR / 256) / (i + PRIOR);
      const weight = pairs[previous * 256 + byte]++ + PRIOR * fallback;
      alone.add(fallback);
      inPairs.add(weight / (followed[previous]++ + PRIOR));
      previous = byte;
    }
    total += Math.min(alone.bits, inPairs.bits, (end - start) * 8);
  }
  return total;
}
