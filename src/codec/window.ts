// The part of the input that a picture is read from.

import { CHUNK_BYTES } from "../io/bytes.js";
import type { Conversion } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";

/** Where some data lies in a file. With no length, it may reach to the end. */
export interface Place {
  readonly offset?: number;
  readonly length?: number;
}

export function checkPlace({ offset = 0, length = 1 }: Place): void {
  checkInteger("the offset", offset, 0, Number.MAX_SAFE_INTEGER);
  checkInteger("the length", length, 1, Number.MAX_SAFE_INTEGER);
}

/** A file in memory, as far as a place reaches. That must be inside it. */
export function upToEnd(file: Uint8Array, { offset = 0, length }: Place): Uint8Array {
  if (offset > file.length) refuseOffset(offset, file.length);
  if (length === undefined) return file;
  if (offset + length > file.length) refuseLength(length, file.length - offset);
  return file.subarray(0, offset + length);
}

function refuseOffset(offset: number, inputLength: number): never {
  fail(
    "read",
    `the offset ${offset} is past the end of the input, which has ${plural(inputLength, "byte")}; give a smaller one`,
  );
}

function refuseLength(length: number, found: number): never {
  fail(
    "read",
    `${option("length")} is ${length}, but there are only ${plural(found, "byte")} from the offset on; give a smaller one`,
  );
}

export function* skip(offset: number, mayBeShort = false): Conversion {
  const buffer = new Uint8Array(Math.min(offset, CHUNK_BYTES));
  for (let skipped = 0; skipped < offset; ) {
    const count = yield { read: buffer.subarray(0, Math.min(buffer.length, offset - skipped)) };
    skipped += count;
    if (count > 0) continue;
    if (mayBeShort) return;
    refuseOffset(offset, skipped);
  }
}

/** To `conversion`, the input ends after `length` bytes. */
export function* upToLength(
  length: number,
  conversion: Conversion,
  mayBeShort = false,
): Conversion {
  let left = length;
  let answer = 0;
  for (let next = conversion.next(); !next.done; next = conversion.next(answer)) {
    const step = next.value;
    if ("write" in step) yield step;
    else if ("measure" in step) answer = left;
    else {
      const read = step.read.subarray(0, left);
      answer = yield { read };
      left -= answer;
      if (answer < read.length && !mayBeShort) refuseLength(length, length - left);
    }
  }
}
