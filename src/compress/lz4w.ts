// SGDK's LZ4W. It works on 16-bit words, high byte first. A block is a word, some literals, and
// perhaps a copy. Sizes and distances here are in words.

import type { Decoder } from "./decoder.js";
import type { Encoder } from "./encoder.js";
import type { Strategy } from "./method.js";
import { Ends } from "./parse/cheapest.js";
import { longestMatches, type Matches, SortedSuffixes } from "./parse/matches.js";

const MOST_LITERALS = 15;
/** A short copy is all in its block's word. A long one has its distance in a word of its own. */
const SHORT = { shortest: 2, longest: 16, farthest: 0x100 };
/** The word could say twice as much, but SGDK's routine for the 68000 reads it as signed. */
const LONG = { shortest: 3, longest: 257, farthest: 0x4000 };
/** In a long copy's distance: it copies from the file that the stream is in. */
const FROM_FILE = 0x8000;
/** In the last word: its low byte is data. */
const HAS_ODD_BYTE = 0x8000;

/** For each place, the best way on from there. */
interface Parse {
  /** Where the literals of a block that starts here end. */
  readonly literalsEnd: Int32Array;
  /** Where the copy ends, of a block whose literals end here. With no copy it is the same place. */
  readonly copyEnd: Int32Array;
}

/** A shortest path, as in `cheapestItems`. But here a copy shares its word with the literals before it. */
function cheapestBlocks(size: number, short: Matches, long: Matches): Parse {
  const fromBlock = new Int32Array(size + 1);
  const afterLiterals = new Int32Array(size + 1);
  const literalsEnd = new Int32Array(size + 1);
  const copyEnd = new Int32Array(size + 1).fill(size);
  const literals = new Ends(
    { bits: 0, bitsPerByte: 1, shortest: 1, longest: MOST_LITERALS },
    afterLiterals,
  );
  const shortCopies = new Ends({ ...SHORT, bits: 0, reach: short.lengths }, fromBlock);
  const longCopies = new Ends({ ...LONG, bits: 0, reach: long.lengths }, fromBlock);
  for (let at = size - 1; at >= 0; at--) {
    const [shortEnd, longEnd] = [shortCopies.cheapest(at), longCopies.cheapest(at)];
    const byShort = shortEnd === 0 ? Infinity : fromBlock[shortEnd];
    const byCopy = Math.min(byShort, longEnd === 0 ? Infinity : 1 + fromBlock[longEnd]);
    const end = literals.cheapest(at);
    const byLiterals = end - at + afterLiterals[end];
    fromBlock[at] = 1 + Math.min(byCopy, byLiterals);
    literalsEnd[at] = byCopy <= byLiterals ? at : end;
    afterLiterals[at] = Math.min(byCopy, fromBlock[at]);
    copyEnd[at] = byCopy > fromBlock[at] ? at : byCopy === byShort ? shortEnd : longEnd;
  }
  return { literalsEnd, copyEnd };
}

function encode(data: Uint8Array, encoder: Encoder): void {
  const words = new Uint16Array(data.length >> 1);
  for (let i = 0; i < words.length; i++) words[i] = (data[2 * i] << 8) | data[2 * i + 1];
  const suffixes = new SortedSuffixes(words);
  const short = longestMatches(suffixes, 1, SHORT.farthest);
  const long = longestMatches(suffixes, 1, LONG.farthest);
  const { literalsEnd, copyEnd } = cheapestBlocks(words.length, short, long);
  for (let start = 0; start < words.length; start = copyEnd[literalsEnd[start]]) {
    const at = literalsEnd[start];
    const length = copyEnd[at] - at;
    const isLong = length > 0 && length > Math.min(short.lengths[at], SHORT.longest);
    const shortCode = length === 0 ? 0 : ((length - 1) << 8) | (short.distances[at] - 1);
    encoder.bigEndian(((at - start) << 12) | (isLong ? length - 2 : shortCode), 2);
    encoder.literals(data, 2 * start, 2 * (at - start));
    if (isLong) encoder.bigEndian((1 - long.distances[at]) & ~FROM_FILE, 2);
  }
  encoder.bigEndian(0, 2);
  encoder.bigEndian(data.length % 2 === 1 ? HAS_ODD_BYTE | data[data.length - 1] : 0, 2);
}

function decode(decoder: Decoder): void {
  const word = (): number => (decoder.byte() << 8) | decoder.byte();
  for (let code = word(); decoder.ok && code !== 0; code = word()) {
    const [shortLength, low] = [(code >> 8) & 15, code & 0xff];
    decoder.literals(2 * (code >> 12));
    if (shortLength > 0) {
      decoder.copy(2 * (low + 1), 2 * (shortLength + 1));
    } else if (low > 0) {
      const negated = word();
      const distance = (-negated & (FROM_FILE - 1)) + 1;
      if (negated & FROM_FILE) decoder.copyFromFile(2 * distance, 2 * (low + 2));
      else decoder.copy(2 * distance, 2 * (low + 2));
    }
  }
  const last = word();
  if (last & HAS_ODD_BYTE) decoder.put(last & 0xff);
}

export const lz4w: Strategy<"lz4w"> = {
  name: "lz4w",
  description: "word copies, of SGDK for the Mega Drive",
  alignment: 2,
  copiesFromFile: true,
  encode,
  decode,
};
