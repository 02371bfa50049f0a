import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";

/** In place of the high part of a distance, this ends the stream. */
const END = 256;

/** Elias's gamma code, interlaced: a 0 before each bit under the highest, and a 1 at the end. */
function writeGamma(encoder: Encoder, value: number, invert: number): void {
  for (let place = 30 - Math.clz32(value); place >= 0; place--) {
    encoder.bits(((value >> place) & 1) ^ invert, 2);
  }
  encoder.bits(1, 1);
}

function readGamma(decoder: Decoder, invert: number, first: number = decoder.bit()): number {
  let value = 1;
  for (let stop = first; stop === 0 && decoder.ok; stop = decoder.bit()) {
    value = 2 * value + (decoder.bit() ^ invert);
    if (value >= 2 ** 30) decoder.refuse("has a number of over 30 bits");
  }
  return value;
}

function encode(data: Uint8Array, encoder: Encoder, invert: number): void {
  writeGamma(encoder, data.length, 0);
  encoder.literals(data, 0, data.length);
  encoder.bits(1, 1);
  writeGamma(encoder, END, invert);
}

function decode(decoder: Decoder, invert: number): void {
  let distance = 1;
  while (decoder.ok) {
    decoder.literals(readGamma(decoder, 0));
    if (decoder.bit() === 0) {
      decoder.copy(distance, readGamma(decoder, 0));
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
function version(name: string, description: string, invert: number): Strategy {
  return {
    name,
    description,
    alignment: 1,
    encode: (data, encoder) => encode(data, encoder, invert),
    decode: (decoder) => decode(decoder, invert),
  };
}

export const zx0: Strategy = version("zx0", "Einar Saukas's ZX0, for 8-bit processors", 1);
export const zx0Classic: Strategy = version("zx0-classic", "ZX0 before its version 2", 0);
