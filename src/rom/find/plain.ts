// A model of everything in a ROM that is not tiles. Bytes count as tiles only if that codes them in
// fewer bits. It mixes eight experts, each weighted by how well it has predicted lately. One expects
// noise and one padding. The others expect a table with records of 1, 2 or 4 bytes. They learn each
// column's values, as in text and code, or the differences between them, as in maps, pointers and
// sound.

import { bitsFor } from "./probability.js";

const EXPERTS = 8;

/** An expert remembers this many values, and leaves this probability for all others. */
const MEMORY = 27;
const ESCAPE = 0.1;
/** The probability that another expert takes over at the next byte. */
const SWITCH = 0.02;

/** Each column of each table has a count for each value, and then for each difference. */
const COLUMN = 512;
const COUNTS = new Float64Array((1 + 2 + 4) * COLUMN);
const GROWTH = 1 + 1 / MEMORY;
/** At first all values are equally likely, with as much weight as this many real ones. */
const FIRST_WEIGHT = 4;
/** Counts are scaled down after each round of this many bytes, before they can overflow. */
const ROUND = 4096;
/** Keeps counts from sinking to the subnormal numbers, which are slow. */
const MIN_COUNT = 1e-9;

/** What a column's nth value adds to its count. Raising that is quicker than shrinking old counts. */
const INCREMENTS = Float64Array.from({ length: ROUND + 1 }, (_, n) => GROWTH ** n);

/** For a column's nth value, what turns a count into a probability, if the counts start at `total`. */
function scalesFrom(total: number): Float64Array {
  return INCREMENTS.map((increment) => (1 - ESCAPE) / (total + MEMORY * (increment - 1)));
}

const [FIRST_SCALES, LATER_SCALES] = [FIRST_WEIGHT, MEMORY].map(scalesFrom);

function scaleDown(): void {
  for (let record = 1; record <= 4; record *= 2) {
    const unit = 1 / INCREMENTS[ROUND / record];
    for (let i = (record - 1) * COLUMN; i < (2 * record - 1) * COLUMN; i++) {
      COUNTS[i] = COUNTS[i] * unit + MIN_COUNT;
    }
  }
}

/** The probability that an expert gave a column's nth value, which it then counts. */
function predict(slot: number, n: number, scales: Float64Array): number {
  const count = COUNTS[slot];
  COUNTS[slot] = count + INCREMENTS[n];
  return ESCAPE / 256 + count * scales[n];
}

/** For each offset, and for the end, the bits that it takes to code all bytes before it. */
export function cumulativePlainBits(bytes: Uint8Array): Float64Array {
  COUNTS.fill(FIRST_WEIGHT / 256);
  const bits = new Float64Array(bytes.length + 1);
  const fresh = SWITCH / EXPERTS;
  // The experts' weights are unrolled, since this loop sees every byte that may be a tile's.
  let noise = 1 / EXPERTS;
  let padding = noise;
  let value1 = noise;
  let value2 = noise;
  let value4 = noise;
  let step1 = noise;
  let step2 = noise;
  let step4 = noise;
  let kept = 1 - SWITCH;
  // The four bytes before this one, the nearest lowest.
  let before = 0;
  for (let i = 0; i < bytes.length; i++) {
    const n = i & (ROUND - 1);
    if (n === 0 && i > 0) scaleDown();
    const scales = i < ROUND ? FIRST_SCALES : LATER_SCALES;
    const byte = bytes[i];
    const of2 = (1 + (i & 1)) * COLUMN;
    const of4 = (3 + (i & 3)) * COLUMN;
    noise = (noise * kept + fresh) / 256;
    padding = (padding * kept + fresh) * (byte === (before & 255) ? 1 - ESCAPE : ESCAPE / 255);
    value1 = (value1 * kept + fresh) * predict(byte, n, scales);
    value2 = (value2 * kept + fresh) * predict(of2 + byte, n >> 1, scales);
    value4 = (value4 * kept + fresh) * predict(of4 + byte, n >> 2, scales);
    step1 = (step1 * kept + fresh) * predict(256 + ((byte - before) & 255), n, scales);
    step2 =
      (step2 * kept + fresh) * predict(of2 + 256 + ((byte - (before >> 8)) & 255), n >> 1, scales);
    step4 =
      (step4 * kept + fresh) * predict(of4 + 256 + ((byte - (before >> 24)) & 255), n >> 2, scales);
    const sum = noise + padding + value1 + value2 + value4 + step1 + step2 + step4;
    kept = (1 - SWITCH) / sum;
    bits[i + 1] = bits[i] + bitsFor(sum);
    before = (before << 8) | byte;
  }
  return bits;
}
