/** A word, a number, a literal, a whole preprocessor line, or any other single character. */
const TOKEN = new RegExp(
  [
    /\/\*[\s\S]*?(?:\*\/|$)/,
    /\/\/(?:\\\n|[^\n])*/,
    /#(?:\\\n|\/\*[\s\S]*?\*\/|[^\n])*/,
    /"(?:\\[\s\S]|[^"\\\n])*"/,
    /'(?:\\.|[^'\\\n])*'/,
    /\d(?:\w|'(?=\w))*/,
    /\w+/,
    /[^\s\\]/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/** Walks over C source, passing comments by. The token is "" at the end. */
export class Tokens {
  token = "";
  readonly #pattern = new RegExp(TOKEN);
  #offset = 0;

  constructor(private readonly source: string) {
    this.next();
  }

  /** The line of the current token. */
  get line(): number {
    return this.source.slice(0, this.#offset).split("\n").length;
  }

  /** Moves on, and returns the token that was current. */
  next(): string {
    const passed = this.token;
    do {
      const match = this.#pattern.exec(this.source);
      if (!match) this.#pattern.lastIndex = this.source.length;
      this.token = match?.[0] ?? "";
      this.#offset = match?.index ?? this.#offset;
    } while (/^\/[*/]/.test(this.token));
    return passed;
  }

  /** Moves past the current token if it is `token`. */
  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  /** The tokens up to the `close` that matches an `open` just passed, which it passes too. */
  until(open: string, close: string): string[] {
    const inside: string[] = [];
    for (let depth = 1; this.token !== ""; ) {
      const token = this.next();
      depth += Number(token === open) - Number(token === close);
      if (depth === 0) break;
      inside.push(token);
    }
    return inside;
  }
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** The values of the characters between the quotes of a literal. */
export function literalValues(literal: string): number[] {
  const pieces = literal.slice(1, -1).matchAll(/\\(?:x([\da-fA-F]+)|([0-7]{1,3})|(.))|(.)/gsu);
  return [...pieces].flatMap(([, hex, octal, escaped, plain]) => {
    if (hex || octal) return Number.parseInt(hex ?? octal, hex ? 16 : 8);
    return escaped === "\n" ? [] : (ESCAPES[escaped] ?? [...Buffer.from(escaped ?? plain)]);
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
