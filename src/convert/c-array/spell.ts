// Turns packed bytes into source code, as they stream past.

import type { Announce } from "../../codec/encode.js";
import type { Conversion } from "../../io/conversion.js";
import type { Size } from "../../picture/size.js";

const BYTES_PER_LINE = 16;
const DIGITS = Buffer.from("0123456789abcdef");

/** The text around values, which are written in hex. */
export interface Spelling {
  /** What starts each line. */
  readonly line: string;
  readonly before: string;
  readonly after: string;
  readonly wordBytes: number;
  readonly bigEndian?: boolean;
}

export interface Language {
  readonly spelling: Spelling;
  /** The text before the values, given the picture's size and the count of its bytes. */
  head(size: Size, length: number): string;
  readonly tail: string;
}

/** Whole words, as they stand in an array after `earlier` bytes. */
export function spell(bytes: Uint8Array, spelling: Spelling, earlier = 0): Uint8Array {
  const { line, before, after, wordBytes, bigEndian } = spelling;
  const lines = Math.ceil(bytes.length / BYTES_PER_LINE);
  const text = Buffer.allocUnsafe(
    lines * line.length + bytes.length * (before.length + 2 + after.length),
  );
  let at = 0;
  const add = (words: string): void => {
    for (let i = 0; i < words.length; i++) text[at++] = words.charCodeAt(i);
  };
  for (let word = 0; word < bytes.length; word += wordBytes) {
    if ((earlier + word) % BYTES_PER_LINE === 0) add(line);
    add(before);
    for (let i = 0; i < wordBytes; i++) {
      const byte = bytes[word + (bigEndian ? i : wordBytes - 1 - i)];
      text[at++] = DIGITS[byte >> 4];
      text[at++] = DIGITS[byte & 15];
    }
    add(after);
  }
  return text.subarray(0, at);
}

/** What the conversion from `start` writes, as source. That must announce its length first. */
export function* asSource(
  { spelling, head, tail }: Language,
  start: (announce: Announce) => Conversion,
): Conversion {
  let unwritten = "";
  const conversion = start((size, length) => {
    unwritten = head(size, length);
  });
  let partOfWord: Uint8Array = new Uint8Array();
  let count = 0;
  let answer = 0;
  for (let next = conversion.next(); !next.done; next = conversion.next(answer)) {
    const step = next.value;
    if (!("write" in step)) {
      answer = yield step;
      continue;
    }
    const bytes = Buffer.concat([partOfWord, step.write]);
    const words = bytes.subarray(0, bytes.length - (bytes.length % spelling.wordBytes));
    if (count === 0 && words.length > 0) yield { write: Buffer.from(unwritten) };
    yield { write: spell(words, spelling, count) };
    partOfWord = bytes.subarray(words.length);
    count += words.length;
  }
  yield { write: Buffer.from((count === 0 ? unwritten : "") + tail) };
}
