import { BIOS_STREAM, readHeader, writeHeader } from "./bios-header.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";
import { cheapestItems, type ItemKind } from "./parse/cheapest.js";
import { runLengths } from "./parse/matches.js";

const TYPE = 0x30;
const RUN = 0x80;
const SHORTEST_RUN = 3;
const LITERALS: ItemKind = { bits: 8, bitsPerByte: 8, shortest: 1, longest: 128 };

function encode(data: Uint8Array, encoder: Encoder): void {
  writeHeader(encoder, TYPE, data.length);
  const run: ItemKind = {
    bits: 16,
    shortest: SHORTEST_RUN,
    longest: SHORTEST_RUN + 127,
    reach: runLengths(data, 1),
  };
  cheapestItems(data.length, [LITERALS, run], (kind, start, length) => {
    encoder.byte(kind === run ? RUN + length - SHORTEST_RUN : length - 1);
    encoder.literals(data, start, kind === run ? 1 : length);
  });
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

export const rl30: Strategy<"rl30"> = {
  name: "rl30",
  description: "run lengths of the GBA and DS BIOS",
  ...BIOS_STREAM,
  encode,
  decode,
};
