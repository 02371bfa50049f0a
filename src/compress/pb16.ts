// Damian Yerrick's PB16. Rows of Game Boy and SNES tiles are pairs of bytes, so a byte is often the
// same as the one two before it.

import { fail } from "../io/error.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";

const PACKET_BYTES = 8;

function encode(data: Uint8Array, encoder: Encoder): void {
  if (data.length % PACKET_BYTES !== 0) {
    fail(
      "read",
      `pb16 packs whole packets of ${PACKET_BYTES} bytes, and the data has ${data.length % PACKET_BYTES} over; pad it, or use another method`,
    );
  }
  for (let at = 0; at < data.length; at++) {
    const isRepeat = data[at] === (at < 2 ? 0 : data[at - 2]);
    encoder.bits(Number(isRepeat), 1);
    if (!isRepeat) encoder.byte(data[at]);
  }
}

function decode(decoder: Decoder): void {
  const lastPair = [0, 0];
  while (decoder.ok && !decoder.isAtEnd) {
    for (let i = 0; i < PACKET_BYTES; i++) {
      if (decoder.bit() === 0) lastPair[i % 2] = decoder.byte();
      decoder.put(lastPair[i % 2]);
    }
  }
}

export const pb16: Strategy<"pb16"> = {
  name: "pb16",
  description: "repeated rows of Game Boy and SNES tiles",
  alignment: 1,
  hasNoEnd: true,
  encode,
  decode,
};
