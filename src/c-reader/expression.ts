// C's constant expressions, as far as every compiler gives them one value.

import { isWord } from "./tokens.js";
import { constantValue, sizeOf } from "./values.js";

/** Binary operators, the loosest first. */
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].map(
  (level) => level.split(" "),
);
const MAX_DEPTH = 200;

const truth = (value: unknown): bigint => (value ? 1n : 0n);

/** Carries the token that could not be worked out. */
class Unknown extends Error {}

function apply(operator: string, a: bigint, b: bigint, areSigned = false): bigint {
  // What these make of a negative number depends on its type, which is not kept track of.
  const isDoubtful = !areSigned && /^(>>|[<>=!]=|[<>/%])$/.test(operator) && (a < 0n || b < 0n);
  const isUndefined = /^[/%]$/.test(operator)
    ? b === 0n
    : /^(<<|>>)$/.test(operator) && (b < 0n || b > 31n);
  if (isDoubtful || isUndefined) throw new Unknown(operator);
  // biome-ignore format: a table
  const results: Record<string, () => bigint> = {
    "||": () => truth(a || b), "&&": () => truth(a && b), "|": () => a | b, "^": () => a ^ b, "&": () => a & b,
    "==": () => truth(a === b), "!=": () => truth(a !== b), "<": () => truth(a < b), ">": () => truth(a > b),
    "<=": () => truth(a <= b), ">=": () => truth(a >= b), "<<": () => a << b, ">>": () => a >> b,
    "+": () => a + b, "-": () => a - b, "*": () => a * b, "/": () => a / b, "%": () => a % b,
  };
  const result = results[operator]();
  // Past 32 bits a value may wrap round or not.
  if (result >= 1n << 32n || result < -(1n << 32n)) throw new Unknown(operator);
  return result;
}

class Parser {
  #at = 0;
  #depth = 0;
  readonly #tokens: readonly string[];
  readonly #names: Names;

  constructor(tokens: readonly string[], names: Names) {
    this.#tokens = tokens;
    this.#names = names;
  }

  whole(): bigint {
    const value = this.#choice();
    if (this.#at < this.#tokens.length) throw new Unknown(this.#tokens[this.#at]);
    return value;
  }

  #accept(token: string): boolean {
    if (this.#tokens[this.#at] !== token) return false;
    this.#at++;
    return true;
  }

  #expect(token: string): void {
    if (!this.#accept(token)) throw new Unknown(this.#tokens[this.#at] ?? "");
  }

  #nested<T>(read: () => T): T {
    if (++this.#depth > MAX_DEPTH) throw new Unknown(this.#tokens[this.#at] ?? "");
    const value = read();
    this.#depth--;
    return value;
  }

  #choice(): bigint {
    const condition = this.#binary(0);
    if (!this.#accept("?")) return condition;
    const first = this.#nested(() => this.#choice());
    this.#expect(":");
    const second = this.#nested(() => this.#choice());
    return condition ? first : second;
  }

  #binary(level: number): bigint {
    if (level === LEVELS.length) return this.#nested(() => this.#operand());
    let value = this.#binary(level + 1);
    while (LEVELS[level].includes(this.#tokens[this.#at])) {
      value = apply(
        this.#tokens[this.#at++],
        value,
        this.#binary(level + 1),
        this.#names.areSigned,
      );
    }
    return value;
  }

  #operand(): bigint {
    const token = this.#tokens[this.#at++] ?? "";
    const next = (): bigint => this.#binary(LEVELS.length);
    if (token === "+") return next();
    if (token === "-") return -next();
    if (token === "~") return ~next();
    if (token === "!") return truth(!next());
    if (token === "(") {
      const cast = this.#cast(")");
      if (cast) return cast(next());
      const value = this.#choice();
      this.#expect(")");
      return value;
    }
    const cast = token === "static_cast" && this.#accept("<") && this.#cast(">");
    if (cast) return cast(next());
    const known = constantValue(token);
    const value = Number.isNaN(known) ? this.#names.valueOf(token) : known;
    if (value === undefined || !Number.isSafeInteger(value)) throw new Unknown(token);
    return BigInt(value);
  }

  /** If a type of known size and then `end` come next, passes them and returns what casts to it. */
  #cast(end: string): ((value: bigint) => bigint) | undefined {
    let after = this.#at;
    while (isWord(this.#tokens[after] ?? "")) after++;
    const words = this.#tokens.slice(this.#at, after);
    const type = this.#names.typeOf(words);
    const size = sizeOf(type);
    const isValue = words.length === 1 && this.#names.valueOf(words[0]) !== undefined;
    if (this.#tokens[after] !== end || size === undefined || isValue) return undefined;
    this.#at = after + 1;
    const isUnsigned = type.some((word) => /(^|_)(u|byte|d?word)/i.test(word));
    return (value) => (isUnsigned ? BigInt.asUintN : BigInt.asIntN)(8 * size, value);
  }
}

/** What the words in an expression stand for. */
export interface Names {
  /** It is known that no value has an unsigned type. */
  readonly areSigned?: boolean;
  valueOf(word: string): number | undefined;
  /** The same type, with each `typedef` spelled out. */
  typeOf(words: readonly string[]): readonly string[];
}

/** The value of an expression, or the token at which it could not be worked out. */
export function evaluate(tokens: readonly string[], names: Names): number | string {
  const plain = tokens.length === 1 ? constantValue(tokens[0]) : Number.NaN;
  if (!Number.isNaN(plain)) return plain;
  try {
    return Number(new Parser(tokens, names).whole());
  } catch (error) {
    if (error instanceof Unknown) return error.message;
    throw error;
  }
}
