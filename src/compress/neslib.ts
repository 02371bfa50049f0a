// The run lengths of neslib's vram_unrle, which NES Screen Tool and NEXXT write.

import { fail } from "../io/error.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";

const MOST_REPEATS = 255;
/** As a count of repeats. */
const END = 0;

/** The lowest byte that the data lacks. Nothing in a stream can stand for the tag itself. */
function tagFor(data: Uint8Array): number {
  const isUsed = new Uint8Array(256);
  for (let i = 0; i < data.length; i++) isUsed[data[i]] = 1;
  if (isUsed.includes(0)) return isUsed.indexOf(0);
  fail(
    "read",
    "the data has all 256 values of a byte, and neslib needs one to spare; split it, or use another method",
  );
}

function encode(data: Uint8Array, encoder: Encoder): void {
  const tag = tagFor(data);
  encoder.byte(tag);
  for (let at = 0; at < data.length; ) {
    let repeats = 0;
    while (at > 0 && repeats < MOST_REPEATS && data[at + repeats] === data[at - 1]) repeats++;
    if (repeats < 2) {
      encoder.byte(data[at++]);
      continue;
    }
    encoder.byte(tag);
    encoder.byte(repeats);
    at += repeats;
  }
  encoder.byte(tag);
  encoder.byte(END);
}

function decode(decoder: Decoder): void {
  const tag = decoder.byte();
  for (let byte = decoder.byte(); decoder.ok; byte = decoder.byte()) {
    if (byte !== tag) {
      decoder.put(byte);
      continue;
    }
    const repeats = decoder.byte();
    if (repeats === END) return;
    decoder.copy(1, repeats);
  }
}

export const neslib: Strategy<"neslib"> = {
  name: "neslib",
  description: "run lengths of neslib and NES Screen Tool",
  alignment: 1,
  encode,
  decode,
};
