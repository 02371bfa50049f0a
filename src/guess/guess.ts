import { checkBytes, type Source } from "../io/bytes.js";
import { MemorySource } from "../io/memory.js";
import { checkInteger } from "../io/numbers.js";
import { checkOptions } from "../io/options.js";
import { option, type WarningOptions, warnerOf } from "../io/wording.js";
import type { Image } from "../picture/image.js";
import { type Judgement, judge, type Part } from "./judge.js";
import { asGuess, type Guess } from "./report.js";
import { drawSheet } from "./sheet.js";

export const USUAL_TOP = 6;

/** Each option matches the bit-guess flag of the same name. */
export interface GuessOptions extends Part, WarningOptions {
  /** The most readings to give, 6 by default. */
  readonly top?: number;
}

/** The best readings of a part of `source`. */
export function bestReadings(source: Source, options: GuessOptions): Judgement {
  const top = checkInteger(option("top"), options.top ?? USUAL_TOP, 1, Number.MAX_SAFE_INTEGER);
  const judgement = judge(source, options, warnerOf(options));
  return { ...judgement, readings: judgement.readings.slice(0, top) };
}

/** The likeliest readings of some bytes, best first, and a way to draw them side by side. */
export function guess(
  bytes: Uint8Array,
  options: GuessOptions = {},
): { readings: Guess[]; drawSheet(): Image } {
  const judgement = bestReadings(
    new MemorySource(checkBytes("the dump", bytes)),
    checkOptions(options),
  );
  return {
    readings: judgement.readings.map((reading) => asGuess(reading, options)),
    drawSheet: () => drawSheet(judgement),
  };
}
