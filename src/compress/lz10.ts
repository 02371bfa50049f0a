import { BIOS_STREAM, readHeader, writeHeader } from "./bios-header.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";

const TYPE = 0x10;
const SHORTEST = 3;

function encode(data: Uint8Array, encoder: Encoder): void {
  writeHeader(encoder, TYPE, data.length);
  for (const byte of data) {
    encoder.bits(0, 1);
    encoder.byte(byte);
  }
}

function decode(decoder: Decoder): void {
  const size = readHeader(decoder, TYPE);
  while (decoder.ok && decoder.size < size) {
    if (decoder.bit() === 0) {
      decoder.literals(1);
    } else {
      const word = (decoder.byte() << 8) | decoder.byte();
      // In some games the last copy runs past the size.
      decoder.copy((word & 0xfff) + 1, Math.min((word >> 12) + SHORTEST, size - decoder.size));
    }
  }
}

export const lz10: Strategy = {
  name: "lz10",
  description: "LZ77 of the GBA and DS BIOS",
  ...BIOS_STREAM,
  encode,
  decode,
};
