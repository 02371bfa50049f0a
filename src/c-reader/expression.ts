// C's literals and integer constant expressions.

import { utf8 } from "../io/bytes.js";
import { closingQuote, isWord } from "./tokens.js";
import { combine, type Type } from "./types.js";

/** A value that has yet to be cast to its type, which is `int` if it has none. */
export type Constant = Pick<Integer, "value"> & Partial<Integer> & { readonly type?: Type };

/** What the words in an expression stand for. */
export interface Names {
  /** The source's characters are its bytes. Otherwise they are UTF-8. */
  readonly isLatin1?: boolean;
  /** The bits of `int` and `long`: 32, as on ARM, unless this is an `#if`. */
  readonly intBits?: number;
  /** The right side of `0 && x` is not evaluated. */
  constant(word: string, isEvaluated: boolean): Constant | undefined;
  type?(word: string): Type | undefined;
  /** Whether the word was taken for a type by its spelling alone, and could as well be a value. */
  mayBeValue?(word: string): boolean;
}

/** A value, in a type that is at least as wide as `int`. */
interface Integer {
  readonly value: bigint;
  readonly bits: number;
  readonly isUnsigned: boolean;
  /**
   * How many of its low bits are the same whatever the size of `int` and `long` and the sign of
   * `char`. It is Infinity if the whole value is.
   */
  readonly sureBits: number;
}

interface Result extends Integer {
  /** A name that was taken for a type where a value would fit too, as in `(START_BYTE) + 1`. */
  readonly guessedType?: string;
}

const MAX_DEPTH = 200;
const PIECE = /\\(?:x([\da-fA-F]+)|([0-7]{1,3})|(u[\da-fA-F]{4}|U[\da-fA-F]{8})|(.))|[^\\]+/gs;
// biome-ignore format: a table
const ESCAPES: Readonly<Record<string, number>> = {
  a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27, x: Number.NaN, u: Number.NaN, U: Number.NaN,
};
const NUMBER = /^(0x[\da-f]{1,99}|0b[01]{1,99}|0[0-7]{0,99}|[1-9]\d{0,99})(u?l{0,2}|ll?u)$/i;
/** A number that JavaScript reads as C does. Nearly every number is one. */
export const PLAIN_NUMBER = /^(?:0x[\da-f]{1,8}|[1-9]\d{0,9}|0|0b[01]{1,32})$/i;

/** The bytes between the quotes of a literal, with NaN for a bad escape or a missing quote. */
export function* literalValues(literal: string, { isLatin1 }: Names): Generator<number> {
  const start = literal.search(/["']/);
  if (closingQuote(literal, start) !== literal.length - 1) yield Number.NaN;
  const inside = literal.slice(start + 1, -1);
  for (const [plain, hex, octal, universal, escaped] of inside.matchAll(PIECE)) {
    const point = universal ? Number.parseInt(universal.slice(1), 16) : 0;
    if (hex || octal) yield Number.parseInt(hex ?? octal, hex ? 16 : 8);
    else if (point > 0x10ffff || (point >= 0xd800 && point < 0xe000)) yield Number.NaN;
    else if (universal) yield* utf8(String.fromCodePoint(point));
    else if (escaped in ESCAPES) yield ESCAPES[escaped];
    else if (!isLatin1 && /[^ -~]/.test(plain)) yield* utf8(escaped ?? plain);
    else for (const character of escaped ?? plain) yield character.charCodeAt(0);
  }
}

/** A value that wraps round in a type is sure only as far as that type is wide. */
function convert(exact: bigint, bits: number, isUnsigned: boolean, sureBits = Infinity): Integer {
  const fits = bits >= 32 && exact >= 0n && exact <= 0x7fffffffn;
  const value = fits ? exact : (isUnsigned ? BigInt.asUintN : BigInt.asIntN)(bits, exact);
  return {
    value,
    bits,
    isUnsigned,
    sureBits: Math.min(sureBits, value === exact ? Infinity : bits),
  };
}

/** A number, or Arduino's `B0101`, in the first type that holds it. */
function integerOf(token: string, int: number): Integer | undefined {
  const plain = token[0] === "B" && /^B[01]{1,8}$/.test(token) ? `0${token}` : token;
  const small = plain !== token || PLAIN_NUMBER.test(token) ? Number(plain) : Infinity;
  if (small < 2 ** 31) return convert(BigInt(small), int, false);
  const [, digits, suffix] = NUMBER.exec(token.replaceAll("'", "")) ?? [];
  if (!digits) return undefined;
  const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  const isUnsigned = /u/i.test(suffix);
  for (const bits of /ll/i.test(suffix) ? [64] : [int, 64]) {
    if (!isUnsigned && value < 2 ** (bits - 1)) return convert(value, bits, false);
    if ((isUnsigned || digits[0] === "0") && value < 2 ** bits) return convert(value, bits, true);
  }
  return undefined;
}

/** Each binary operator's precedence, and its result, if it has one. */
// biome-ignore format: a table
const OPERATORS = new Map<string, [number, (a: bigint, b: bigint) => bigint | boolean | undefined]>([
  ["||", [1, (a, b) => !!(a || b)]], ["&&", [2, (a, b) => !!(a && b)]],
  ["|", [3, (a, b) => a | b]], ["^", [4, (a, b) => a ^ b]], ["&", [5, (a, b) => a & b]],
  ["==", [6, (a, b) => a === b]], ["!=", [6, (a, b) => a !== b]],
  ["<", [7, (a, b) => a < b]], [">", [7, (a, b) => a > b]], ["<=", [7, (a, b) => a <= b]], [">=", [7, (a, b) => a >= b]],
  ["<<", [8, (a, b) => a << b]], [">>", [8, (a, b) => a >> b]], ["+", [9, (a, b) => a + b]], ["-", [9, (a, b) => a - b]],
  ["*", [10, (a, b) => a * b]], ["/", [10, (a, b) => (b ? a / b : undefined)]], ["%", [10, (a, b) => (b ? a % b : undefined)]],
]);

/** The low bits of their results depend only on the low bits of their operands. */
const MODULAR = new Set(["+", "-", "*", "&", "|", "^"]);

/** C's usual arithmetic conversions: the one of two values whose type both take. */
const wider = (a: Integer, b: Integer): Integer =>
  a.bits > b.bits || (a.bits === b.bits && a.isUnsigned) ? a : b;

/** The sure bits of a result that depends on every bit of its operand. */
const allOrNone = (sureBits: number): number => (sureBits < Infinity ? 0 : Infinity);

/** Whether `a & mask` keeps none but the sure bits of `a`. */
const keepsOnlySure = (a: Integer, mask: Integer): boolean =>
  mask.sureBits === Infinity && mask.value >= 0n && mask.value < 2 ** a.sureBits;

function sureBitsOf(operator: string, a: Integer, b: Integer): number {
  if (operator === "&" && (keepsOnlySure(a, b) || keepsOnlySure(b, a))) return Infinity;
  if (operator === "<<" && b.sureBits === Infinity) return a.sureBits;
  if (operator === ">>" && b.sureBits === Infinity)
    return Math.max(0, a.sureBits - Number(b.value));
  const least = Math.min(a.sureBits, b.sureBits);
  return MODULAR.has(operator) ? least : allOrNone(least);
}

/** The value of an expression, or the token at which it could not be worked out. */
export function evaluate(tokens: readonly string[], names: Names): Result | string {
  return new Parser(tokens, names).whole();
}

class Parser {
  #at = 0;
  #depth = 0;
  #stuckAt?: string;
  #guessedType?: string;
  readonly #tokens: readonly string[];
  readonly #names: Names;
  readonly #int: number;

  constructor(tokens: readonly string[], names: Names) {
    this.#tokens = tokens;
    this.#names = names;
    this.#int = names.intBits ?? 32;
  }

  whole(): Result | string {
    const result = this.#choice(true);
    return this.#stuckAt ?? this.#tokens[this.#at] ?? { ...result, guessedType: this.#guessedType };
  }

  #accept(token: string): boolean {
    if (this.#tokens[this.#at] !== token) return false;
    this.#at++;
    return true;
  }

  /** Gives up, but not by throwing, which is slow where a wrong file has a million errors. */
  #stop(token = this.#tokens[this.#at] ?? ""): Integer {
    this.#stuckAt ??= token;
    this.#at = this.#tokens.length;
    return convert(0n, this.#int, false);
  }

  /** Casts, and then promotes to `int`. */
  #cast({ value, sureBits = Infinity }: Constant, { size, isUnsigned }: Type = {}): Integer {
    if (size === "bool") return convert(value ? 1n : 0n, this.#int, false, allOrNone(sureBits));
    if (typeof size !== "number") return convert(value, this.#int, !!isUnsigned, sureBits);
    const held = convert(value, size, !!isUnsigned).value;
    // Compilers differ on the sign of a plain `char`.
    const isSignOpen = isUnsigned === undefined && size === 8 && held < 0n;
    const sure = sureBits < size ? sureBits : isSignOpen ? 8 : Infinity;
    return convert(held, Math.max(size, this.#int), !!isUnsigned && size >= this.#int, sure);
  }

  #choice(isEvaluated: boolean): Integer {
    const test = this.#binary(1, isEvaluated);
    if (!this.#accept("?")) return test;
    this.#depth++;
    const a = this.#choice(isEvaluated && !!test.value);
    const b = this.#accept(":") ? this.#choice(isEvaluated && !test.value) : this.#stop();
    this.#depth--;
    const [{ value, sureBits }, { bits, isUnsigned }] = [test.value ? a : b, wider(a, b)];
    return convert(value, bits, isUnsigned, Math.min(sureBits, allOrNone(test.sureBits)));
  }

  #binary(loosest: number, isEvaluated: boolean): Integer {
    for (let a = this.#operand(isEvaluated); ; ) {
      const token = this.#tokens[this.#at];
      const operator = OPERATORS.get(token);
      if (!operator || operator[0] < loosest) return a;
      this.#at++;
      const b = this.#binary(operator[0] + 1, isEvaluated && token !== (a.value ? "||" : "&&"));
      const isShift = token === "<<" || token === ">>";
      const { bits, isUnsigned } = isShift ? a : wider(a, b);
      const left = convert(a.value, bits, isUnsigned, a.sureBits);
      const right = convert(b.value, bits, isUnsigned, b.sureBits);
      const isTooFar = isShift && (b.value < 0n || b.value >= bits);
      const exact = isTooFar ? undefined : operator[1](left.value, right.value);
      if (exact === undefined && isEvaluated) return this.#stop(token);
      const sureBits = sureBitsOf(token, left, right);
      if (typeof exact === "boolean") a = convert(BigInt(exact), this.#int, false, sureBits);
      else a = convert(exact ?? 0n, bits, isUnsigned, sureBits);
    }
  }

  #operand(isEvaluated: boolean): Integer {
    const token = this.#tokens[this.#at++] ?? "";
    const result = ++this.#depth > MAX_DEPTH ? this.#stop(token) : this.#unary(token, isEvaluated);
    this.#depth--;
    return result;
  }

  #unary(token: string, isEvaluated: boolean): Integer {
    if (token === "+" || token === "-" || token === "~" || token === "!") {
      const { value, bits, isUnsigned, sureBits } = this.#operand(isEvaluated);
      if (token === "!") return convert(BigInt(!value), this.#int, false, allOrNone(sureBits));
      return convert(
        token === "+" ? value : token === "-" ? -value : ~value,
        bits,
        isUnsigned,
        sureBits,
      );
    }
    const end = token === "(" ? ")" : token === "static_cast" && this.#accept("<") && ">";
    const type = end && this.#typeUpTo(end);
    if (type) return this.#cast(this.#operand(isEvaluated), type);
    if (token === "(") {
      const inside = this.#choice(isEvaluated);
      return this.#accept(")") ? inside : this.#stop();
    }
    if (token === "true" || token === "false")
      return this.#cast({ value: BigInt(token === "true") });
    if (token[0] === "'") {
      const [code, another] = literalValues(token, this.#names);
      if (!(code < 256) || another !== undefined) return this.#stop(token);
      return this.#cast({ value: BigInt(code) }, { size: 8 });
    }
    const number = integerOf(token, this.#int);
    const named = number ? undefined : this.#names.constant(token, isEvaluated);
    return number ?? (named ? this.#cast(named, named.type) : this.#stop(token));
  }

  /** If an integer type and then `end` come next, passes them. */
  #typeUpTo(end: string): Type | undefined {
    const tokens = this.#tokens;
    let type: Type = {};
    let at = this.#at;
    for (; isWord(tokens[at] ?? ""); at++)
      type = combine(type, this.#names.type?.(tokens[at]) ?? {});
    if (tokens[at] !== end || !type.size || type.size === "other") return undefined;
    const word = tokens[this.#at];
    const isAlone = at === this.#at + 1;
    if (isAlone && this.#names.mayBeValue?.(word)) {
      if (/^[-+]$/.test(tokens[at + 1])) this.#guessedType ??= word;
      // With no operand after it, it can only be a value.
      else if (!/^[\w'(~!]/.test(tokens[at + 1] ?? "") || tokens[at + 1] === "!=") return undefined;
    }
    this.#at = at + 1;
    return type;
  }
}
