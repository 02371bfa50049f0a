import { checkBytes, type Source } from "../io/bytes.js";
import { MemorySource } from "../io/memory.js";
import { checkInteger } from "../io/numbers.js";
import { integerOption, type OptionsOf, readOptions } from "../io/options.js";
import { option, warnerOf } from "../io/wording.js";
import type { Image } from "../picture/image.js";
import { type Judgement, judge } from "./judge.js";
import { asGuess, type Guess } from "./report.js";
import { drawSheet } from "./sheet.js";

const USUAL_TOP = 6;

export const GUESS_OPTIONS = {
  /** The most readings to give, 6 by default. */
  top: integerOption("N", `list at most N readings (default: ${USUAL_TOP})`, 1),
  offset: integerOption("N", "skip N bytes of input"),
  length: integerOption("N", "take only N bytes", 1),
};

export type GuessOptions = OptionsOf<typeof GUESS_OPTIONS>;

/** The best readings of a part of `source`. */
export function bestReadings(source: Source, given: GuessOptions): Judgement {
  const options = readOptions(GUESS_OPTIONS, given);
  const top = checkInteger(option("top"), options.top ?? USUAL_TOP, 1, Number.MAX_SAFE_INTEGER);
  const judgement = judge(source, options, warnerOf(options));
  return { ...judgement, readings: judgement.readings.slice(0, top) };
}

/** The likeliest readings of some bytes, best first, and a way to draw them side by side. */
export function guess(
  bytes: Uint8Array,
  options: GuessOptions = {},
): { readings: Guess[]; drawSheet(): Image } {
  const judgement = bestReadings(new MemorySource(checkBytes("the dump", bytes)), options);
  return {
    readings: judgement.readings.map((reading) => asGuess(reading, options)),
    drawSheet: () => drawSheet(judgement),
  };
}
