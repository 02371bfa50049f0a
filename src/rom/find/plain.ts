// A model of everything in a ROM that is not tiles. Bytes count as tiles only if that codes them in
// fewer bits. It mixes eight experts, each weighted by how well it has predicted lately. One expects
// noise and one padding. The others expect a table with records of 1, 2 or 4 bytes. They learn each
// column's values, as in text and code, or the differences between them, as in maps, pointers and
// sound.

import { bitsFor, DecayingCounts } from "./probability.js";

const RECORDS = [1, 2, 4];
const EXPERTS = 2 + 2 * RECORDS.length;

/** An expert remembers this many values, and leaves this probability for all others. */
const MEMORY = 27;
const ESCAPE = 0.1;
/** The probability that another expert takes over at the next byte. */
const SWITCH = 0.02;

/** In bits for each byte, on average over `REACH` bytes to each side. */
const MIN_NOISE_BITS = 7.9;
const MAX_PADDING_BITS = 0.2;
const REACH = 128;

/** Fills in the probabilities that two experts give each byte in one column of a table. */
function predictColumn(
  bytes: Uint8Array,
  column: number,
  record: number,
  predictions: Float32Array,
): void {
  const values = new DecayingCounts(256, MEMORY);
  const steps = new DecayingCounts(256, MEMORY);
  for (let i = column, last = 0; i < bytes.length; last = bytes[i], i += record) {
    const step = (bytes[i] - last) & 255;
    predictions[i * EXPERTS] = ESCAPE / 256 + (1 - ESCAPE) * values.shareOf(bytes[i]);
    predictions[i * EXPERTS + 1] = ESCAPE / 256 + (1 - ESCAPE) * steps.shareOf(step);
    values.add(bytes[i]);
    values.decay();
    steps.add(step);
    steps.decay();
  }
}

/** For each byte, the probability that each expert gave it. */
function expertPredictions(bytes: Uint8Array): Float32Array {
  const predictions = new Float32Array(bytes.length * EXPERTS);
  for (let i = 0; i < bytes.length; i++) {
    predictions[i * EXPERTS] = 1 / 256;
    predictions[i * EXPERTS + 1] = i > 0 && bytes[i] === bytes[i - 1] ? 1 - ESCAPE : ESCAPE / 255;
  }
  for (const [i, record] of RECORDS.entries()) {
    for (let column = 0; column < record; column++) {
      predictColumn(bytes, column, record, predictions.subarray(2 + 2 * i));
    }
  }
  return predictions;
}

/** For each offset, and for the end, the bits that it takes to code all bytes before it. */
export function cumulativePlainBits(bytes: Uint8Array): Float64Array {
  const predictions = expertPredictions(bytes);
  const weights = new Float64Array(EXPERTS).fill(1 / EXPERTS);
  const bits = new Float64Array(bytes.length + 1);
  for (let i = 0, kept = 1 - SWITCH; i < bytes.length; i++) {
    let sum = 0;
    for (let expert = 0; expert < EXPERTS; expert++) {
      weights[expert] =
        (weights[expert] * kept + SWITCH / EXPERTS) * predictions[i * EXPERTS + expert];
      sum += weights[expert];
    }
    kept = (1 - SWITCH) / sum;
    bits[i + 1] = bits[i] + bitsFor(sum);
  }
  return bits;
}

/** Whether an offset lies deep in noise or in padding, where no picture can do better. */
export function isNoiseOrPadding(plain: Float64Array, at: number): boolean {
  if (at < REACH || at + REACH >= plain.length) return false;
  const bits = (plain[at + REACH] - plain[at - REACH]) / (2 * REACH);
  return bits >= MIN_NOISE_BITS || bits <= MAX_PADDING_BITS;
}
