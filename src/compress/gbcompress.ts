import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";
import { cheapestItems } from "./parse/cheapest.js";
import { longestMatches, runLengths, SortedSuffixes } from "./parse/matches.js";

/** The top two bits of an item's first byte. The other six are a count, less 1. */
const BYTE_RUN = 0x00;
const WORD_RUN = 0x40;
const COPY = 0x80;
const LITERALS = 0xc0;
const END = 0;

function encode(data: Uint8Array, encoder: Encoder): void {
  const { lengths, distances } = longestMatches(new SortedSuffixes(data), 1, 0xffff);
  const kinds = [
    { code: LITERALS, bits: 8, bitsPerByte: 8, step: 1, shortest: 1, longest: 64 },
    { code: COPY, bits: 24, step: 1, shortest: 1, longest: 64, reach: lengths },
    { code: WORD_RUN, bits: 24, step: 2, shortest: 2, longest: 128, reach: runLengths(data, 2) },
    // A run of one byte would read as the end.
    { code: BYTE_RUN, bits: 16, step: 1, shortest: 2, longest: 64, reach: runLengths(data, 1) },
  ];
  cheapestItems(data.length, kinds, ({ code, step }, start, length) => {
    encoder.byte(code | (length / step - 1));
    if (code === COPY) encoder.littleEndian(-distances[start], 2);
    else encoder.literals(data, start, code === LITERALS ? length : step);
  });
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
      const unit = kind === WORD_RUN ? 2 : 1;
      decoder.literals(unit);
      decoder.copy(unit, unit * (count - 1));
    }
  }
}

export const gbcompress: Strategy<"gbcompress"> = {
  name: "gbcompress",
  description: "runs and copies, of GBDK for the Game Boy",
  alignment: 1,
  encode,
  decode,
};
