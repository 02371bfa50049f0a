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
