// What tiles must beat: a model of all else in a ROM. It blends eight experts by how well each did
// lately. One takes the bytes for noise and one for padding. The others take them for a table with
// records of 1, 2 or 4 bytes, and learn each column's values, as in text and code, or its steps, as
// in maps, pointers and sound.

import { bitsFor } from "./bits.js";
import { Recent } from "./recent.js";

const RECORDS = [1, 2, 4];
const EXPERTS = 2 + 2 * RECORDS.length;

/** An expert remembers this many values, and keeps this share of its odds for any other. */
const MEMORY = 27;
const DOUBT = 0.1;
/** The odds that another expert takes over at the next byte. */
const CHANGE = 0.02;

/** The bits a byte of noise and of padding, at least and at most, and how far around to look. */
const NOISE = 7.9;
const PADDING = 0.2;
const REACH = 128;

/** Fills in the odds that two experts give each byte in one column of a table. */
function rateColumn(bytes: Uint8Array, column: number, record: number, odds: Float32Array): void {
  const values = new Recent(256, MEMORY);
  const steps = new Recent(256, MEMORY);
  for (let i = column, last = 0; i < bytes.length; last = bytes[i], i += record) {
    const step = (bytes[i] - last) & 255;
    odds[i * EXPERTS] = DOUBT / 256 + (1 - DOUBT) * values.shareOf(bytes[i]);
    odds[i * EXPERTS + 1] = DOUBT / 256 + (1 - DOUBT) * steps.shareOf(step);
    values.add(bytes[i]);
    values.endTurn();
    steps.add(step);
    steps.endTurn();
  }
}

/** For each byte, the odds that each expert gave it. */
function expertOdds(bytes: Uint8Array): Float32Array {
  const odds = new Float32Array(bytes.length * EXPERTS);
  for (let i = 0; i < bytes.length; i++) {
    odds[i * EXPERTS] = 1 / 256;
    odds[i * EXPERTS + 1] = i > 0 && bytes[i] === bytes[i - 1] ? 1 - DOUBT : DOUBT / 255;
  }
  for (const [i, record] of RECORDS.entries()) {
    for (let column = 0; column < record; column++) {
      rateColumn(bytes, column, record, odds.subarray(2 + 2 * i));
    }
  }
  return odds;
}

/** For each offset, and for the end, the bits that it takes to code all bytes before it. */
export function plainBits(bytes: Uint8Array): Float64Array {
  const odds = expertOdds(bytes);
  const trust = new Float64Array(EXPERTS).fill(1 / EXPERTS);
  const bits = new Float64Array(bytes.length + 1);
  for (let i = 0, kept = 1 - CHANGE; i < bytes.length; i++) {
    let sum = 0;
    for (let expert = 0; expert < EXPERTS; expert++) {
      trust[expert] = (trust[expert] * kept + CHANGE / EXPERTS) * odds[i * EXPERTS + expert];
      sum += trust[expert];
    }
    kept = (1 - CHANGE) / sum;
    bits[i + 1] = bits[i] + bitsFor(sum);
  }
  return bits;
}

/** Whether an offset lies deep in noise or in padding, where no picture can do better. */
export function isBarren(plain: Float64Array, at: number): boolean {
  if (at < REACH || at + REACH >= plain.length) return false;
  const bits = (plain[at + REACH] - plain[at - REACH]) / (2 * REACH);
  return bits >= NOISE || bits <= PADDING;
}
