import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";

/** The top two bits of an item's first byte. The other six are a count, less 1. */
const BYTE_RUN = 0x00;
const WORD_RUN = 0x40;
const COPY = 0x80;
const LITERALS = 0xc0;
const END = 0;

function encode(data: Uint8Array, encoder: Encoder): void {
  for (const byte of data) encoder.littleEndian((byte << 8) | LITERALS, 2);
  encoder.byte(END);
}

function decode(decoder: Decoder): void {
  for (let code = decoder.byte(); decoder.ok && code !== END; code = decoder.byte()) {
    const kind = code & 0xc0;
    const count = (code & 0x3f) + 1;
    if (kind === LITERALS) {
      decoder.literals(count);
    } else if (kind === COPY) {
      decoder.copy(0x10000 - decoder.littleEndian(2), count);
    } else {
      const unit = kind === BYTE_RUN ? 1 : kind / WORD_RUN + 1;
      decoder.literals(unit);
      decoder.copy(unit, unit * (count - 1));
    }
  }
}

export const gbcompress: Strategy = {
  name: "gbcompress",
  description: "runs and copies, of GBDK for the Game Boy",
  alignment: 1,
  encode,
  decode,
};
