import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";

/** What a copy's length has taken off, since a shorter one would not pay at that distance. */
function lengthBias(distance: number): number {
  if (distance < 128 || distance >= 32000) return 2;
  return distance >= 1280 ? 1 : 0;
}

function readGamma(decoder: Decoder): number {
  let value = 1;
  do {
    value = 2 * value + decoder.bit();
    if (value >= 2 ** 30) decoder.refuse("has a number of over 30 bits");
  } while (decoder.ok && decoder.bit() === 1);
  return value;
}

function encode(data: Uint8Array, encoder: Encoder): void {
  for (const [at, byte] of data.entries()) {
    if (at > 0) encoder.bits(0, 1);
    encoder.byte(byte);
  }
  encoder.bits(0b110, 3);
  encoder.byte(0);
}

function decode(decoder: Decoder): void {
  let distance = 0;
  let afterCopy = false;
  decoder.literals(1);
  while (decoder.ok) {
    if (decoder.bit() === 0) {
      decoder.literals(1);
      afterCopy = false;
    } else if (decoder.bit() === 0) {
      const high = readGamma(decoder) - (afterCopy ? 2 : 3);
      if (high >= 0) distance = 256 * high + decoder.byte();
      if (distance === 0) decoder.refuse("copies from a distance of 0");
      decoder.copy(distance, readGamma(decoder) + (high >= 0 ? lengthBias(distance) : 0));
      afterCopy = true;
    } else if (decoder.bit() === 0) {
      const code = decoder.byte();
      distance = code >> 1;
      if (distance === 0) return;
      decoder.copy(distance, 2 + (code & 1));
      afterCopy = true;
    } else {
      const near = decoder.bits(4);
      if (near === 0) decoder.put(0);
      else decoder.copy(near, 1);
      afterCopy = false;
    }
  }
}

export const aplib: Strategy = {
  name: "aplib",
  description: "aPLib without a header, as SGDK stores it",
  alignment: 1,
  encode,
  decode,
};
