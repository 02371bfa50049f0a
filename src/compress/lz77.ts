// lz10 and lz11. A bit before each item tells a literal from a copy. A copy is two to
// four bytes, the highest first: a code for its length, and then 12 bits of distance.

import { BIOS_STREAM, readHeader, writeHeader } from "./bios-header.js";
import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";
import { cheapestItems, type ItemKind } from "./parse/cheapest.js";
import { longestMatches, SortedSuffixes } from "./parse/matches.js";

const FARTHEST = 0x1000;
/** Video memory is written two bytes at a time, so the last byte may not be there to copy yet. */
const NEAREST = 2;

/** One size of copy. Its first four bits tell it from the others. */
export interface CopyForm {
  readonly bytes: number;
  readonly shortest: number;
  readonly longest: number;
  /** A length less this is its code. */
  readonly bias: number;
}

interface Variant<Name extends string = string> {
  readonly name: Name;
  readonly description: string;
  /** The first byte of a stream. */
  readonly type: number;
  readonly forms: readonly CopyForm[];
  formOf(firstNibble: number): CopyForm;
}

const LITERAL: ItemKind = { bits: 9, shortest: 1, longest: 1 };

function encode({ type, forms }: Variant, data: Uint8Array, encoder: Encoder): void {
  writeHeader(encoder, type, data.length);
  const { lengths, distances } = longestMatches(new SortedSuffixes(data), NEAREST, FARTHEST);
  const copies = forms.map((form) => ({ ...form, bits: 1 + 8 * form.bytes, reach: lengths }));
  cheapestItems(data.length, [LITERAL, ...copies], (kind, start, length) => {
    const form = copies.find((copy) => copy === kind);
    encoder.bits(form ? 1 : 0, 1);
    if (form) encoder.bigEndian(((length - form.bias) << 12) | (distances[start] - 1), form.bytes);
    else encoder.byte(data[start]);
  });
}

function decode({ type, formOf }: Variant, decoder: Decoder): void {
  const size = readHeader(decoder, type);
  while (decoder.ok && decoder.size < size) {
    if (decoder.bit() === 0) {
      decoder.literals(1);
      continue;
    }
    let code = decoder.byte();
    const { bytes, bias } = formOf(code >> 4);
    for (let i = 1; i < bytes; i++) code = (code << 8) | decoder.byte();
    // In some games the last copy runs past the size.
    decoder.copy((code & 0xfff) + 1, Math.min((code >> 12) + bias, size - decoder.size));
  }
}

export function lz77<Name extends string>(variant: Variant<Name>): Strategy<Name> {
  return {
    name: variant.name,
    description: variant.description,
    ...BIOS_STREAM,
    encode: (data, encoder) => encode(variant, data, encoder),
    decode: (decoder) => decode(variant, decoder),
  };
}

const COPY: CopyForm = { bytes: 2, shortest: 3, longest: 18, bias: 3 };

export const lz10: Strategy<"lz10"> = lz77({
  name: "lz10",
  description: "LZ77 of the GBA and DS BIOS",
  type: 0x10,
  forms: [COPY],
  formOf: () => COPY,
});

/** Their codes are 0x2 to 0xf, 0x000 to 0x0ff, and 0x10000 to 0x1ffff. */
const SHORT: CopyForm = { bytes: 2, shortest: 3, longest: 0x10, bias: 1 };
const MEDIUM: CopyForm = { bytes: 3, shortest: 0x11, longest: 0x110, bias: 0x11 };
const LONG: CopyForm = { bytes: 4, shortest: 0x111, longest: 0x10110, bias: 0x111 - 0x10000 };

export const lz11: Strategy<"lz11"> = lz77({
  name: "lz11",
  description: "LZ77 with long copies, of DS and 3DS games",
  type: 0x11,
  forms: [SHORT, MEDIUM, LONG],
  formOf(firstNibble) {
    if (firstNibble > 1) return SHORT;
    return firstNibble === 0 ? MEDIUM : LONG;
  },
});
