// C's first three phases of translation: characters, line splices, and then comments and tokens.

import { fail } from "../io/error.js";

/** As in gcc, blanks may follow the backslash. */
const SPLICE = /\\[ \t\f\v]*\n/g;
const OPERATOR = /<<|>>|[<>=!]=|&&|\|\||##|\.\.\./y;
const RAW_OPENING = /"([^\s()\\]{0,16})\(/y;
/** No expression is this long, and what is longer is only passed over. */
const MAX_KEPT_TOKENS = 2 ** 16;

/** The token for a `#` that starts a line. */
export const DIRECTIVE = "\n#";

const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;
/** A to Z in either case, `_` or `$`. */
const isLetter = (code: number): boolean =>
  ((code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a) || code === 0x5f || code === 0x24;
/** Source that was copied from a web page has no-break spaces. */
const isBlank = (c: string): boolean =>
  c === " " || c === "\n" || ((c < " " || c > "~") && /[\s\0]/.test(c));

export const isWord = (token: string): boolean =>
  isLetter(token.charCodeAt(0)) && !/["'(]/.test(token);
export const isString = (token: string): boolean => token[0] === '"' || token.startsWith('u8"');

/** The offset of the quote that closes the literal at `start`, or else of the end of its line. */
export function closingQuote(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== text[start] && text[at] !== "\n")
    at += text[at] === "\\" ? 2 : 1;
  return at;
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) if (text[at] === "\n") line++;
  return line;
}

/** Gives the tokens of C source one by one, and "" at the end. It never goes back. */
export class Scanner {
  readonly #source: string;
  readonly #text: string;
  #at = 0;
  #start = 0;
  #startsLine = true;

  constructor(source: string) {
    this.#source = source;
    this.#text = source.replace(SPLICE, "");
  }

  /** The line of the last token, as it was before splicing. Only a message should ask. */
  get line(): number {
    let offset = this.#start;
    for (const splice of this.#source.matchAll(SPLICE)) {
      if (splice.index > offset) break;
      offset += splice[0].length;
    }
    return lineAt(this.#source, offset);
  }

  /** Whether a bracket touches the last token, as it does the name of a macro with parameters. */
  get isAtBracket(): boolean {
    return this.#text[this.#at] === "(";
  }

  /** With `withinLine`, the end of the line counts as the end. */
  scan(withinLine = false): string {
    const text = this.#text;
    while (this.#at < text.length) {
      const start = this.#at;
      const c = text[start];
      if (c === "\n" && withinLine) break;
      if (c === "\n") this.#startsLine = true;
      if (isBlank(c)) this.#at++;
      else if (c === "/" && text[start + 1] === "*") this.#at = this.#find("*/", start + 2) + 2;
      else if (c === "/" && text[start + 1] === "/") this.#at = this.#find("\n", start);
      else {
        const isDirective = c === "#" && this.#startsLine && !withinLine;
        this.#startsLine = false;
        this.#start = start;
        this.#at = this.#endOfToken(start);
        return isDirective ? DIRECTIVE : text.slice(start, this.#at);
      }
    }
    return "";
  }

  restOfLine(): string[] {
    const tokens: string[] = [];
    for (let token = this.scan(true); token !== ""; token = this.scan(true)) tokens.push(token);
    return tokens;
  }

  #find(end: string, from: number): number {
    const at = this.#text.indexOf(end, from);
    return at < 0 ? this.#text.length : at;
  }

  #endOfToken(start: number): number {
    const text = this.#text;
    const isNumber = isDigit(text.charCodeAt(start));
    let at = start;
    for (let code = text.charCodeAt(at); ; code = text.charCodeAt(++at)) {
      if (isDigit(code) || isLetter(code)) continue;
      // Digits may be grouped, as in 0b1111'0000.
      if (!isNumber || !(text[at] === "." || (text[at] === "'" && /\w/.test(text.charAt(at + 1)))))
        break;
    }
    const prefix = text[at] === '"' || text[at] === "'" ? text.slice(start, at) : undefined;
    if (prefix !== undefined && /^(u8|[uUL])?R?$/.test(prefix)) {
      RAW_OPENING.lastIndex = at;
      const raw = prefix.endsWith("R") && RAW_OPENING.exec(text);
      // As in gcc, a quote that is never closed takes the rest of its line.
      const end = raw ? this.#find(`)${raw[1]}"`, at) + raw[0].length - 1 : closingQuote(text, at);
      return text[end] === "\n" ? end : end + 1;
    }
    if (at > start) return at;
    OPERATOR.lastIndex = at;
    return text[at] !== "," && OPERATOR.test(text) ? OPERATOR.lastIndex : at + 1;
  }
}

/** Walks over tokens, with one in view. That is "" at the end. */
export class Tokens {
  token = "";
  readonly #source: Pick<Scanner, "line" | "scan">;

  constructor(source: Pick<Scanner, "line" | "scan">) {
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
      const token = this.next();
      if (token === "(" || token === "[" || token === "{") depth++;
      if (token === ")" || token === "]" || token === "}") depth--;
      if (inside.length < MAX_KEPT_TOKENS) inside.push(token);
      else inside[MAX_KEPT_TOKENS] = "...";
    }
    return inside;
  }
}
