// ZX0, by Einar Saukas. Runs of literals take turns with copies. A copy that follows literals may
// be a repeat, which has the distance of the copy before it and so gives only a length.

import { highestBit } from "./bits.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";
import type { Prices } from "./parse/arrivals.js";
import { cheapestCopies, SEARCH_LIMIT } from "./parse/repeats.js";

/** In place of the high part of a distance, this ends the stream. */
const END = 256;
const FIRST_DISTANCE = 1;

/**
 * Elias's gamma code, interlaced: a 0 before each bit under the highest, and a 1 at the end.
 * `writeFirst` puts its first bit in another place.
 */
function writeGamma(
  encoder: Encoder,
  value: number,
  invert = 0,
  writeFirst = (bit: number): void => encoder.bits(bit, 1),
): void {
  writeFirst(Number(value === 1));
  for (let place = highestBit(value) - 1; place >= 0; place--) {
    encoder.bits((value >> place) ^ invert, 1);
    encoder.bits(Number(place === 0), 1);
  }
}

function readGamma(decoder: Decoder, invert = 0, first: number = decoder.bit()): number {
  let value = 1;
  for (let stop = first; stop === 0 && decoder.ok; stop = decoder.bit()) {
    value = decoder.append(value, invert);
  }
  return value;
}

function gammaBits(value: number): number {
  return 2 * highestBit(value) + 1;
}

function highPart(distance: number): number {
  return (distance + 127) >> 7;
}

const PRICES: Prices = {
  windows: [1, 3, 7, 15, 31, 63, 127, 255].map((high) => 128 * high),
  firstDistance: FIRST_DISTANCE,
  shortestRepeat: 1,
  literals: (start, end) => 1 + gammaBits(end - start) + 8 * (end - start),
  copy: (distance, length) => 1 + gammaBits(highPart(distance)) + 7 + gammaBits(length - 1),
  repeat: (length) => 1 + gammaBits(length),
};

function encode(data: Uint8Array, encoder: Encoder, invert: number): void {
  let done = 0;
  let lastDistance = FIRST_DISTANCE;
  const writeLiterals = (end: number): void => {
    if (end === done) return;
    if (done > 0) encoder.bits(0, 1);
    writeGamma(encoder, end - done);
    encoder.literals(data, done, end - done);
  };
  for (const { start, end, distance } of cheapestCopies(data, PRICES)) {
    writeLiterals(start);
    if (start > done && distance === lastDistance) {
      encoder.bits(0, 1);
      writeGamma(encoder, end - start);
    } else {
      encoder.bits(1, 1);
      writeGamma(encoder, highPart(distance), invert);
      writeGamma(encoder, end - start - 1, 0, (bit) => encoder.byte((-distance << 1) | bit));
    }
    done = end;
    lastDistance = distance;
  }
  writeLiterals(data.length);
  encoder.bits(1, 1);
  writeGamma(encoder, END, invert);
}

function decode(decoder: Decoder, invert: number): void {
  let distance = FIRST_DISTANCE;
  while (decoder.ok) {
    decoder.literals(readGamma(decoder));
    if (decoder.bit() === 0) {
      decoder.copy(distance, readGamma(decoder));
      if (decoder.bit() === 0) continue;
    }
    do {
      const high = readGamma(decoder, invert);
      if (high === END) return;
      if (high > END) decoder.refuse("has too large a distance");
      const low = decoder.byte();
      distance = 128 * high - (low >> 1);
      decoder.copy(distance, readGamma(decoder, 0, low & 1) + 1);
    } while (decoder.ok && decoder.bit() === 1);
  }
}

/** The two versions differ only in whether the bits of a distance's high part are inverted. */
function version<Name extends string>(
  name: Name,
  description: string,
  invert: number,
): Strategy<Name> {
  return {
    name,
    description,
    alignment: 1,
    needsData: true,
    capacity: SEARCH_LIMIT,
    encode: (data, encoder) => encode(data, encoder, invert),
    decode: (decoder) => decode(decoder, invert),
  };
}

export const zx0: Strategy<"zx0"> = version("zx0", "Einar Saukas's ZX0, for 8-bit processors", 1);
export const zx0Classic: Strategy<"zx0-classic"> = version(
  "zx0-classic",
  "ZX0 before its version 2",
  0,
);
