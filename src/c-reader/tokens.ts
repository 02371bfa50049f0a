import { fail } from "../io/error.js";

/** A word, a number, a literal, a whole preprocessor line, an operator, or any other character. */
const TOKEN = new RegExp(
  [
    /\/\*[\s\S]*?(?:\*\/|$)/,
    /\/\/(?:\\\n|[^\n])*/,
    /#(?:\\\n|\/\*[\s\S]*?\*\/|\/\/[^\n]*|[^\n])*/,
    /"(?:\\[\s\S]|[^"\\\n])*"/,
    /'(?:\\.|[^'\\\n])*'/,
    /\d(?:\w|'(?=\w))*/,
    /\w+/,
    /<<|>>|[<>=!]=|&&|\|\|/,
    /[^\s\\]/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/** `exec`, which runs out of stack on a token of many megabytes. */
export function nextMatch(pattern: RegExp, source: string): RegExpExecArray | null {
  try {
    return pattern.exec(source);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    fail(
      "memory",
      "a literal or a macro in the source is over the limit of 4 MiB; split it into several",
    );
  }
}

/** Gives the tokens of C source one by one, without its comments, and "" at the end. */
export class CScanner {
  readonly #pattern = new RegExp(TOKEN);
  #offset = 0;
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  /** The line of the last token. */
  get line(): number {
    return this.#source.slice(0, this.#offset).split("\n").length;
  }

  scan(): string {
    for (;;) {
      const match = nextMatch(this.#pattern, this.#source);
      if (!match) this.#pattern.lastIndex = this.#source.length;
      this.#offset = match?.index ?? this.#offset;
      if (!match || !/^\/[*/]/.test(match[0])) return match?.[0] ?? "";
    }
  }
}

export function tokensOf(text: string): string[] {
  const scanner = new CScanner(text);
  const tokens: string[] = [];
  for (let token = scanner.scan(); token !== ""; token = scanner.scan()) tokens.push(token);
  return tokens;
}

export function isWord(token: string): boolean {
  return /^[A-Za-z_]/.test(token);
}

export interface TokenSource {
  readonly line: number;
  scan(): string;
}

/** Walks over tokens, with one in view. That is "" at the end. */
export class Tokens {
  token = "";
  readonly #source: TokenSource;

  constructor(source: TokenSource) {
    this.#source = source;
    this.next();
  }

  refuse(problem: string): never {
    fail("read", `line ${this.#source.line}: ${problem}`);
  }

  /** Moves on, and returns the token that was current. */
  next(): string {
    const passed = this.token;
    this.token = this.#source.scan();
    return passed;
  }

  /** Moves past the current token if it is `token`. */
  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  /** The tokens up to the first of `ends` that is outside any brackets. That one stays current. */
  until(...ends: string[]): string[] {
    const inside: string[] = [];
    for (let depth = 0; this.token !== "" && (depth > 0 || !ends.includes(this.token)); ) {
      depth += Number("([{".includes(this.token)) - Number(")]}".includes(this.token));
      inside.push(this.next());
    }
    return inside;
  }
}
