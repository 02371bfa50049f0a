import { checkBytes, copy, type Source } from "../io/bytes.js";
import { FarbkitError, fail } from "../io/error.js";
import { readAll } from "../io/input.js";
import { MemorySource } from "../io/memory.js";
import { checkInteger, hex } from "../io/numbers.js";
import { integerOption, type OptionsOf, readOptions } from "../io/options.js";
import { plural } from "../io/text.js";
import { option, warnerOf, worded } from "../io/wording.js";
import type { Image } from "../picture/image.js";
import { rankReadings } from "./rank.js";
import { asGuess, drawSheet, type Guess, type Ranking } from "./report.js";

const USUAL_TOP = 6;
const MAX_PART_MIB = 64;
/** Scoring takes longer the more bytes it is given, and more than this add little. */
const MAX_SAMPLE_KIB = 256;
/** A sample starts at a multiple of this. Every cell's size divides it, so no cell is split. */
const LARGEST_TILE_BYTES = 64;
/** Random and compressed bytes score about 0. */
const MIN_SCORE = 0.02;

export const GUESS_OPTIONS = {
  /** The most readings to give, 6 by default. */
  top: integerOption("N", `list at most N readings (default: ${USUAL_TOP})`, 1),
  offset: integerOption("N", "skip N bytes of input"),
  length: integerOption("N", "take only N bytes", 1),
};

export type GuessOptions = OptionsOf<typeof GUESS_OPTIONS>;

/** Nothing looks like a picture. That is a result, not a fault, so it has its own exit status. */
export class NoPicture extends FarbkitError {}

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

function readPart(source: Source, { offset = 0, length }: GuessOptions): Uint8Array {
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
    fail("read", `the input is empty; give it ${worded("some bytes", "a file with -i FILE")}`);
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

/** Ranks the readings of a part of `source`. Throws `NoPicture` if none scores above chance. */
export function bestReadings(source: Source, given: GuessOptions): Ranking {
  const options = readOptions(GUESS_OPTIONS, given);
  const top = checkInteger(option("top"), options.top ?? USUAL_TOP, 1, Number.MAX_SAFE_INTEGER);
  const bytes = readPart(source, options);
  const { offset = 0, length } = options;
  const spare = Math.max(0, bytes.length - MAX_SAMPLE_KIB * 1024);
  const sampleStart = Math.floor(spare / 2 / LARGEST_TILE_BYTES) * LARGEST_TILE_BYTES;
  const sample = bytes.subarray(sampleStart, sampleStart + MAX_SAMPLE_KIB * 1024);
  const sampled =
    spare > 0
      ? `the middle ${MAX_SAMPLE_KIB} KiB, from ${hex(offset + sampleStart)},`
      : `the ${plural(sample.length, "byte")}`;
  const wayOut = `pick a part with ${option("offset")} and ${option("length")}`;
  const failToFind = (advice: string): never => {
    throw new NoPicture(
      "read",
      `nothing in ${sampled} looks like a picture${advice}, or ${wayOut}`,
    );
  };

  if (sample.every((byte) => byte === sample[0])) {
    failToFind(`: every byte is ${hex(sample[0])}; check the file`);
  }
  const readings = rankReadings(sample, bytes.length).slice(0, top);
  if (readings[0].score < MIN_SCORE) failToFind("; unpack any compression");
  if (spare > 0) warnerOf(options)(`only ${sampled} is judged; to judge other bytes, ${wayOut}`);
  return { readings, bytes, offset, length, sampleStart };
}

/** The likeliest readings of some bytes, best first, and a way to draw them side by side. */
export function guess(
  bytes: Uint8Array,
  options: GuessOptions = {},
): { readings: Guess[]; drawSheet(): Image } {
  const ranking = bestReadings(new MemorySource(checkBytes("the dump", bytes)), options);
  return {
    readings: ranking.readings.map((reading) => asGuess(reading, ranking)),
    drawSheet: () => drawSheet(ranking),
  };
}
