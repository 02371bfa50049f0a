import { BIOS_STREAM, readHeader, writeHeader } from "./bios-header.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";

const TYPE = 0x30;
const RUN = 0x80;
const SHORTEST_RUN = 3;

function encode(data: Uint8Array, encoder: Encoder): void {
  writeHeader(encoder, TYPE, data.length);
  for (const byte of data) encoder.littleEndian(byte << 8, 2);
}

function decode(decoder: Decoder): void {
  const size = readHeader(decoder, TYPE);
  while (decoder.ok && decoder.size < size) {
    const code = decoder.byte();
    const left = size - decoder.size;
    if (code < RUN) {
      decoder.literals(Math.min(code + 1, left));
    } else {
      decoder.literals(1);
      decoder.copy(1, Math.min(code - RUN + SHORTEST_RUN, left) - 1);
    }
  }
}

export const rl30: Strategy = {
  name: "rl30",
  description: "run lengths of the GBA and DS BIOS",
  ...BIOS_STREAM,
  encode,
  decode,
};
