// The format of Jørgen Ibsen's aPLib. After a first literal, up to three bits tell each item's kind.

import { highestBit } from "./bits.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";
import { NEVER, type Prices } from "./parse/arrivals.js";
import { cheapestCopies, SEARCH_LIMIT } from "./parse/repeats.js";

/** The kinds of item, by how many 1s they start with. A 0 follows those, but for the last kind. */
const LITERAL = 0;
const COPY = 1;
const SHORT_COPY = 2;
const NEAR_BYTE = 3;

/** apultra reaches this far, so its decoders do. */
const FARTHEST = 0x1fffff;
/** As the high part of a distance after a literal, this stands for the last distance. */
const REPEAT = 2;

/** What is taken off a copy's length, since a shorter copy would not pay at that distance. */
function lengthBias(distance: number): number {
  if (distance < 128 || distance >= 32000) return 2;
  return distance >= 1280 ? 1 : 0;
}

/** What is added to the high part of a distance. After a copy there is no `REPEAT` to avoid. */
function highBias(afterCopy: boolean): number {
  return afterCopy ? REPEAT : REPEAT + 1;
}

function isShort(distance: number, length: number): boolean {
  return distance < 128 && length <= 3;
}

/** The four bits that stand for a byte: 0 for zero, or a distance. Negative if there are none. */
function nearCode(data: Uint8Array, at: number): number {
  if (data[at] === 0) return 0;
  for (let distance = 1; distance <= Math.min(at, 15); distance++) {
    if (data[at - distance] === data[at]) return distance;
  }
  return -1;
}

function writeKind(encoder: Encoder, kind: number): void {
  encoder.bits(0b111, kind);
  if (kind !== NEAR_BYTE) encoder.bits(0, 1);
}

function readKind(decoder: Decoder): number {
  let kind = LITERAL;
  while (kind !== NEAR_BYTE && decoder.bit() === 1) kind++;
  return kind;
}

/** A number from 2 up: each bit under the highest, and after it whether there are more. */
function writeGamma(encoder: Encoder, value: number): void {
  for (let place = highestBit(value) - 1; place >= 0; place--) {
    encoder.bits(value >> place, 1);
    encoder.bits(Number(place > 0), 1);
  }
}

function readGamma(decoder: Decoder): number {
  let value = 1;
  do value = decoder.append(value, 0);
  while (decoder.ok && decoder.bit() === 1);
  return value;
}

function gammaBits(value: number): number {
  return value < 2 ? NEVER : 2 * highestBit(value);
}

/** The distances after which the length's bias changes, or the high part takes two more bits. */
function windows(): number[] {
  const ends = new Set([127, 1279, 31999, FARTHEST]);
  for (let high = 4; 256 * high < FARTHEST; high *= 2) {
    for (const afterCopy of [false, true]) ends.add(256 * (high - highBias(afterCopy)) - 1);
  }
  return [...ends].sort((a, b) => a - b);
}

function pricesFor(data: Uint8Array): Prices {
  const bitsBefore = new Int32Array(data.length + 1);
  for (let at = 0; at < data.length; at++) {
    bitsBefore[at + 1] = bitsBefore[at] + (nearCode(data, at) < 0 ? 1 + 8 : 3 + 4);
  }
  return {
    windows: windows(),
    firstDistance: 0,
    shortestRepeat: 2,
    literals: (start, end) => bitsBefore[end] - bitsBefore[start],
    copy(distance, length, afterCopy) {
      if (isShort(distance, length)) return 3 + 8;
      const high = (distance >> 8) + highBias(afterCopy);
      return 2 + gammaBits(high) + 8 + gammaBits(length - lengthBias(distance));
    },
    repeat: (length) => 2 + gammaBits(REPEAT) + gammaBits(length),
  };
}

function writeLiterals(encoder: Encoder, data: Uint8Array, start: number, end: number): void {
  for (let at = start; at < end; at++) {
    const code = nearCode(data, at);
    writeKind(encoder, code < 0 ? LITERAL : NEAR_BYTE);
    if (code < 0) encoder.byte(data[at]);
    else encoder.bits(code, 4);
  }
}

function encode(data: Uint8Array, encoder: Encoder): void {
  let done = 1;
  let lastDistance = 0;
  encoder.byte(data[0]);
  for (const { start, end, distance } of cheapestCopies(data, pricesFor(data))) {
    const length = end - start;
    const afterCopy = start === done && lastDistance !== 0;
    writeLiterals(encoder, data, done, start);
    if (!afterCopy && distance === lastDistance) {
      writeKind(encoder, COPY);
      writeGamma(encoder, REPEAT);
      writeGamma(encoder, length);
    } else if (isShort(distance, length)) {
      writeKind(encoder, SHORT_COPY);
      encoder.byte((distance << 1) | (length - 2));
    } else {
      writeKind(encoder, COPY);
      writeGamma(encoder, (distance >> 8) + highBias(afterCopy));
      encoder.byte(distance);
      writeGamma(encoder, length - lengthBias(distance));
    }
    done = end;
    lastDistance = distance;
  }
  writeLiterals(encoder, data, done, data.length);
  // A distance of 0 is the end.
  writeKind(encoder, SHORT_COPY);
  encoder.byte(0);
}

function decode(decoder: Decoder): void {
  let distance = 0;
  let afterCopy = false;
  decoder.literals(1);
  while (decoder.ok) {
    const kind = readKind(decoder);
    if (kind === LITERAL) {
      decoder.literals(1);
    } else if (kind === COPY) {
      const high = readGamma(decoder) - highBias(afterCopy);
      if (high >= 0) distance = 256 * high + decoder.byte();
      if (distance === 0) decoder.refuse("copies from a distance of 0");
      decoder.copy(distance, readGamma(decoder) + (high >= 0 ? lengthBias(distance) : 0));
    } else if (kind === SHORT_COPY) {
      const code = decoder.byte();
      distance = code >> 1;
      if (distance === 0) return;
      decoder.copy(distance, 2 + (code & 1));
    } else {
      const code = decoder.bits(4);
      if (code === 0) decoder.put(0);
      else decoder.copy(code, 1);
    }
    afterCopy = kind === COPY || kind === SHORT_COPY;
  }
}

export const aplib: Strategy<"aplib"> = {
  name: "aplib",
  description: "aPLib without a header, as SGDK stores it",
  alignment: 1,
  needsData: true,
  capacity: SEARCH_LIMIT,
  encode,
  decode,
};
