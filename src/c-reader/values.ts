// The values of C's constants, and the sizes of its integer types.

import { utf8 } from "../io/bytes.js";

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** The values of the characters between the quotes of a literal. */
export function literalValues(literal: string): number[] {
  const pieces = literal.slice(1, -1).matchAll(/\\(?:x([\da-fA-F]+)|([0-7]{1,3})|(.))|(.)/gsu);
  return [...pieces].flatMap(([, hex, octal, escaped, plain]) => {
    if (hex || octal) return Number.parseInt(hex ?? octal, hex ? 16 : 8);
    return escaped === "\n" ? [] : (ESCAPES[escaped] ?? [...utf8(escaped ?? plain)]);
  });
}

/** The value of an integer or character constant, or of Arduino's `B0101`; otherwise NaN. */
export function constantValue(token: string): number {
  if (token.startsWith("'")) {
    const values = literalValues(token);
    return values.length === 1 ? values[0] : Number.NaN;
  }
  const digits = token.replace(/^B(?=[01]{1,8}$)/, "0b").replace(/'|[ul]+$/gi, "");
  if (/^0[0-7]*$/.test(digits)) return Number.parseInt(digits, 8);
  return /^(0x[\da-f]+|0b[01]+|[1-9]\d*)$/i.test(digits) ? Number(digits) : Number.NaN;
}

/** Sizes that every compiler agrees on, then those that a name such as `prog_uint16_t` spells out. */
const SIZES: readonly [RegExp, number][] = [
  [/^(char|bool|u?int8_t)$/, 1],
  [/^(short|u?int16_t)$/, 2],
  [/^u?int32_t$/, 4],
  [/(^|_)(u?char|byte|u?int8(_t)?|[us]8)$/i, 1],
  [/(^|_)(u?short|word|u?int16(_t)?|[us]16)$/i, 2],
  [/(^|_)(dword|u?int32(_t)?|[us]32)$/i, 4],
];

/** The bytes in a value of the type that has these words, if they tell. */
export function sizeOf(type: readonly string[]): number | undefined {
  return SIZES.find(([name]) => type.some((word) => name.test(word)))?.[1];
}

/** Whether the type is plainly no integer of 8, 16 or 32 bits. */
export function isOtherType(type: readonly string[]): boolean {
  return /int64|\*|\b([us]64|long long|float|double|struct|union)\b/.test(type.join(" "));
}
