import { BIOS_STREAM, readHeader, writeHeader } from "./bios-header.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";

const TYPE = 0x11;
/** The least lengths of the copies that take three bytes, and four. */
const MEDIUM = 0x11;
const LONG = 0x111;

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
      continue;
    }
    let code = (decoder.byte() << 8) | decoder.byte();
    let length = (code >> 12) + 1;
    if (code >> 12 === 0) {
      code = (code << 8) | decoder.byte();
      length = (code >> 12) + MEDIUM;
    } else if (code >> 12 === 1) {
      code = ((code & 0xfff) << 16) | (decoder.byte() << 8) | decoder.byte();
      length = (code >> 12) + LONG;
    }
    decoder.copy((code & 0xfff) + 1, Math.min(length, size - decoder.size));
  }
}

export const lz11: Strategy = {
  name: "lz11",
  description: "LZ77 with long copies, of DS and 3DS games",
  ...BIOS_STREAM,
  encode,
  decode,
};
