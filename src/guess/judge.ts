import { copy, type Source } from "../io/bytes.js";
import { FarbkitError, fail } from "../io/error.js";
import { readAll } from "../io/input.js";
import { checkInteger, hex } from "../io/numbers.js";
import { plural } from "../io/text.js";
import { option, type Warn, worded } from "../io/wording.js";
import { type Reading, rankReadings } from "./rank.js";

const MAX_PART_MIB = 64;
/** Time grows with the bytes that are judged, and more than this add little. */
const MAX_SAMPLE_KIB = 256;
/** A sample starts at a multiple of this. Every cell's size divides it, so no cell is split. */
const LARGEST_TILE_BYTES = 64;
/** Random and compressed bytes score about 0. */
const MIN_SCORE = 0.02;

/** Some of the input: by default, from its start to its end. */
export interface Part {
  readonly offset?: number;
  readonly length?: number;
}

export interface Judgement {
  /** Best first. */
  readonly readings: readonly Reading[];
  /** The bytes of the part. */
  readonly bytes: Uint8Array;
  /** Where the sample that was judged starts among them. */
  readonly sampleStart: number;
}

/** Nothing looks like a picture. That is a result, not a fault, so it has its own exit status. */
export class NoPicture extends FarbkitError {
  constructor(message: string) {
    super("read", message);
  }
}

function take(source: Source, count: number): Source {
  let left = count;
  return {
    read(into) {
      const read = source.read(into.subarray(0, Math.min(left, into.length)));
      left -= read;
      return read;
    },
  };
}

function readPart(source: Source, { offset = 0, length }: Part): Uint8Array {
  checkInteger(option("offset"), offset, 0, Number.MAX_SAFE_INTEGER);
  if (length !== undefined) checkInteger(option("length"), length, 1, Number.MAX_SAFE_INTEGER);
  let skipped = 0;
  copy(take(source, offset), {
    write(bytes) {
      skipped += bytes.length;
    },
  });
  const name = length === undefined ? `the input, with no ${option("length")},` : "the part";
  const bytes = readAll(take(source, length ?? Number.POSITIVE_INFINITY), name, MAX_PART_MIB);
  const found = plural(skipped + bytes.length, "byte");
  if (skipped + bytes.length === 0) {
    fail("read", `the input is empty; give it ${worded("some bytes", "a file with < FILE")}`);
  }
  if (bytes.length === 0) {
    fail(
      "read",
      `the offset ${offset} leaves nothing of the input, which has ${found}; give a smaller one`,
    );
  }
  if (length !== undefined && bytes.length < length) {
    fail(
      "read",
      `the length ${length} runs past the end of the input, which has ${found}; give at most ${bytes.length}`,
    );
  }
  return bytes;
}

/** Ranks the readings of a part of `source`. Throws `NoPicture` if none is worth a look. */
export function judge(source: Source, part: Part, warn: Warn): Judgement {
  const bytes = readPart(source, part);
  const spare = Math.max(0, bytes.length - MAX_SAMPLE_KIB * 1024);
  const sampleStart = Math.floor(spare / 2 / LARGEST_TILE_BYTES) * LARGEST_TILE_BYTES;
  const sample = bytes.subarray(sampleStart, sampleStart + MAX_SAMPLE_KIB * 1024);
  const judged =
    spare > 0
      ? `the middle ${MAX_SAMPLE_KIB} KiB, from ${hex((part.offset ?? 0) + sampleStart)},`
      : `the ${plural(sample.length, "byte")}`;
  const wayOut = `pick a part with ${option("offset")} and ${option("length")}`;

  if (sample.every((byte) => byte === sample[0])) {
    throw new NoPicture(
      `nothing in ${judged} looks like a picture: every byte is ${hex(sample[0])}; check the file, or ${wayOut}`,
    );
  }
  const readings = rankReadings(sample, bytes.length);
  if (readings[0].score < MIN_SCORE) {
    throw new NoPicture(
      `nothing in ${judged} looks like a picture; unpack any compression, or ${wayOut}`,
    );
  }
  if (spare > 0) warn(`only ${judged} is judged; to judge other bytes, ${wayOut}`);
  return { readings, bytes, sampleStart };
}
