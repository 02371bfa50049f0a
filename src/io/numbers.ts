import { fail } from "./error.js";
import { quote } from "./text.js";

/** A whole number as C's `strtol` reads it: `0x` starts hex and `0` octal. NaN if it is none. */
export function cInteger(text: string): number {
  const match = /^\s*([-+]?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)\s*$/i.exec(text);
  if (!match) return Number.NaN;
  const [, sign, digits] = match;
  const value = /^0\d/.test(digits) ? Number.parseInt(digits, 8) : Number(digits);
  return sign === "-" ? 0 - value : value;
}

/** Returns `value` if it is a whole number in the range. `word` is what the user typed for it. */
export function checkInteger(
  what: string,
  value: number,
  min: number,
  max: number,
  word?: string,
  hint = "",
): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  const range = max === Number.MAX_SAFE_INTEGER ? `${min} or more` : `from ${min} to ${max}`;
  const shown = word === undefined ? String(value) : quote(word);
  fail("usage", `${what} is ${shown}${hint}; give a whole number, ${range}`, { word });
}

/** A positional number of a command that replaces a C tool. */
export function parseCInteger(what: string, text: string, min: number, max: number): number {
  const hint = /^0\d+$/.test(text) ? " (a leading 0 means octal)" : "";
  return checkInteger(what, cInteger(text), min, max, text, hint);
}

/** A decimal or `0x` number. */
export function parseInteger(
  what: string,
  text: string,
  min = 0,
  max: number = Number.MAX_SAFE_INTEGER,
): number {
  const value = /^(-?\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : Number.NaN;
  return checkInteger(what, value, min, max, text);
}

/** A decimal number, which may have a fraction and an exponent. NaN if it is none. */
export function decimal(text: string): number {
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
}

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

export function hex(value: number): string {
  return `0x${value.toString(16)}`;
}
