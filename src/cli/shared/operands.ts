import { fail } from "../../io/error.js";
import { parseInteger } from "../../io/numbers.js";
import { alternatives, quote } from "../../io/text.js";
import { MAX_SIDE, type Size } from "../../picture/size.js";

export const SIZE_OPERANDS = { "<width>": "in pixels", "<height>": "in pixels" };

/** The size of a picture to draw. */
export function parseSize(width: string, height: string): Size {
  return {
    width: parseInteger("the width", width, 1, MAX_SIDE),
    height: parseInteger("the height", height, 1, MAX_SIDE),
  };
}

/** The index of the one of `words` that starts with `text`. No two may share a first letter. */
export function parseWord(what: string, text: string, words: readonly string[]): number {
  const index = words.findIndex((word) => text !== "" && word.startsWith(text.toLowerCase()));
  if (index >= 0) return index;
  fail("usage", `${what} is ${quote(text)}; give ${alternatives(words.map((word) => word[0]))}`, {
    word: text,
  });
}
