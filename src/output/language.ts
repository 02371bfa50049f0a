// What the file of an output language gives, and the hex in which it writes its arrays.

import { utf8 } from "../io/bytes.js";
import type { OptionTable, ValuesOf } from "../io/options.js";
import type { FileContents } from "./listing.js";

/** A generated file. Arrays become hex only as they are written, so their text is never held whole. */
export type SourceText = readonly (string | Iterable<Uint8Array>)[];

/** Writes a file of source, and a header for it if the options asked for one. */
export type SourceWriter = (contents: FileContents) => { source: SourceText; header?: SourceText };

export interface Language<Table extends OptionTable = OptionTable> {
  /** What messages call its output. */
  readonly noun: string;
  /** The first option chooses the language. The others are allowed only beside it. */
  readonly options: Table;
  /** Checks the options at once. With `hasManyInputs`, the assets will have names. */
  writer(options: ValuesOf<Table>, hasManyInputs: boolean): SourceWriter;
}

/** The text around the values of an array. */
export interface HexStyle {
  /** What starts each line of 16 bytes. */
  readonly line: string;
  readonly before: string;
  readonly after: string;
  readonly wordBytes: number;
  readonly bigEndian?: boolean;
}

const LINE_BYTES = 16;
const RUN_BYTES = 1024 * LINE_BYTES;
const DIGITS = "0123456789abcdef";

function hexRun(bytes: Uint8Array, style: HexStyle): Uint8Array {
  const { line, before, after, wordBytes, bigEndian } = style;
  const lines = Math.ceil(bytes.length / LINE_BYTES);
  const text = new Uint8Array(
    lines * line.length + bytes.length * (before.length + 2 + after.length),
  );
  let at = 0;
  const add = (words: string): void => {
    for (let i = 0; i < words.length; i++) text[at++] = words.charCodeAt(i);
  };
  for (let word = 0; word < bytes.length; word += wordBytes) {
    if (word % LINE_BYTES === 0) add(line);
    add(before);
    for (let i = 0; i < wordBytes; i++) {
      const byte = bytes[word + (bigEndian ? i : wordBytes - 1 - i)];
      text[at++] = DIGITS.charCodeAt(byte >> 4);
      text[at++] = DIGITS.charCodeAt(byte & 15);
    }
    add(after);
  }
  return text.subarray(0, at);
}

/** Whole words as text, a run at a time. */
export function* inHex(bytes: Uint8Array, style: HexStyle): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += RUN_BYTES)
    yield hexRun(bytes.subarray(at, at + RUN_BYTES), style);
}

export function* bytesOfSource(text: SourceText): Generator<Uint8Array> {
  for (const piece of text) yield* typeof piece === "string" ? [utf8(piece)] : piece;
}
