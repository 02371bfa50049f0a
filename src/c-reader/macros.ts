// Replaces macros as gcc does: a replacement is put in front of the rest of the input and read
// again, and until it has been read its macro is not replaced.

import { fail } from "../io/error.js";
import { isWord, Scanner } from "./tokens.js";

/** The tokens that all of a file's macros may come to, and how deep calls may nest. */
const MAX_TOKENS = 2 ** 24;
const MAX_DEPTH = 100;
/** Is added to a name that was met inside its own macro, so that it is never replaced. */
export const FINAL = "\n";

export interface Macro {
  /** The position of each parameter, by name. Absent if the macro takes no arguments. */
  readonly parameters?: ReadonlyMap<string, number>;
  readonly isVariadic?: boolean;
  readonly body: readonly string[];
  /** A name that was taken to be undefined, on which the definition depends. */
  doubt?: string;
  isBeingRead?: boolean;
}

/** Reads what follows the name in a `#define`. */
export function readMacro(scanner: Scanner): Macro {
  const { isAtBracket } = scanner;
  const tokens = scanner.restOfLine();
  if (!isAtBracket) return { body: tokens };
  const list = tokens.slice(1, tokens.indexOf(")"));
  const names = list.join("").split(",").filter(Boolean);
  return {
    parameters: new Map(names.map((name, i) => [name.replace("...", "") || "__VA_ARGS__", i])),
    isVariadic: list.at(-1) === "...",
    body: tokens.slice(list.length + 2),
  };
}

export class Expander {
  /** The lists that are being read, the innermost last. Reading stops at one that has an `end`. */
  readonly #lists: { tokens: readonly string[]; at: number; macro?: Macro; end?: "" }[] = [];
  #count = 0;
  #depth = 0;
  readonly #macros: ReadonlyMap<string, Macro>;
  readonly #source: () => string;
  readonly #onUse: (macro: Macro) => void;

  constructor(macros: Map<string, Macro>, source: () => string, onUse: (macro: Macro) => void) {
    this.#macros = macros;
    this.#source = source;
    this.#onUse = onUse;
  }

  /** The next token that is no macro. */
  next(): string {
    for (;;) {
      const token = this.#read();
      const macro = isWord(token) ? this.#macros.get(token) : undefined;
      if (!macro) return token;
      const given = macro.parameters ? this.#arguments(macro) : [];
      if (!given) return token;
      if (given.length !== (macro.parameters?.size ?? 0)) return `${token}(...)`;
      this.#onUse(macro);
      this.#lists.push({ tokens: this.#replacement(macro, given), at: 0, macro });
      macro.isBeingRead = true;
    }
  }

  /**
   * Replaces the macros in `tokens`, which cannot reach what comes after them. In an `#if`, `defined`
   * gives the token that stands for each `defined(NAME)`.
   */
  expand(tokens: readonly string[], defined?: (name: string) => string): string[] {
    this.#depth++;
    this.#spend(tokens.length);
    this.#lists.push({ tokens, at: 0, end: "" });
    const done: string[] = [];
    for (let token = this.next(); token !== ""; token = this.next())
      done.push(defined && token === "defined" ? defined(this.#nameAfterDefined()) : token);
    this.#lists.pop();
    this.#depth--;
    return done;
  }

  #read(): string {
    for (let list = this.#lists.at(-1); list; list = this.#lists.at(-1)) {
      const token = list.tokens[list.at++] ?? list.end;
      if (token !== undefined) return this.#macros.get(token)?.isBeingRead ? token + FINAL : token;
      if (list.macro) list.macro.isBeingRead = false;
      this.#lists.pop();
    }
    return this.#source();
  }

  /** Reads `NAME` or `(NAME)`, and does not replace it. */
  #nameAfterDefined(): string {
    const first = this.#read();
    if (first !== "(") return first.replace(FINAL, "");
    const name = this.#read().replace(FINAL, "");
    return this.#read() === ")" ? name : "(";
  }

  #spend(tokens: number): void {
    this.#count += tokens;
    if (this.#count <= MAX_TOKENS && this.#depth <= MAX_DEPTH) return;
    fail(
      "memory",
      `the source's macros are over the limit of ${MAX_TOKENS} tokens, or ${MAX_DEPTH} deep; write the values out`,
    );
  }

  /** The arguments of a call, or undefined if no bracket follows. */
  #arguments({ parameters, isVariadic }: Macro): string[][] | undefined {
    const open = this.#read();
    if (open !== "(" && open !== "") this.#lists.push({ tokens: [open], at: 0 });
    if (open !== "(") return undefined;
    const count = parameters?.size ?? 0;
    const given: string[][] = [[]];
    for (let depth = 0, token = this.#read(); token !== ""; token = this.#read()) {
      depth += Number(token === "(") - Number(token === ")");
      if (depth < 0) break;
      const isLast = given.length > count - Number(isVariadic);
      if (depth === 0 && token === "," && !isLast) given.push([]);
      else given[given.length - 1].push(token);
    }
    if (isVariadic && given.length === count - 1) given.push([]);
    return count === 0 && given[0].length === 0 ? [] : given;
  }

  #replacement({ parameters, isVariadic, body }: Macro, given: string[][]): string[] {
    const expanded: string[][] = [];
    const result: string[] = [];
    /** Where the left side of a `##` starts in the result. */
    let left = 0;
    this.#spend(1);
    for (let i = 0; i < body.length; i++) {
      const isPasted = body[i] === "##" && ++i < body.length;
      // Tokens do not keep the blanks that `#x` would show, so that is left as no value.
      let tokens = [body[i] === "#" && parameters ? `#${body[++i]}` : (body[i] ?? "##")];
      const place = parameters?.get(tokens[0]);
      if (place !== undefined && (isPasted || body[i + 1] === "##")) tokens = given[place];
      else if (place !== undefined) tokens = expanded[place] ??= this.expand(given[place]);
      // In gcc, `, ## __VA_ARGS__` drops the comma if there are no arguments.
      const isAfterComma = isVariadic && place === given.length - 1 && body[i - 2] === ",";
      if (!isPasted) left = result.length;
      else if (isAfterComma && tokens.length === 0) result.pop();
      else if (result.length > left && tokens.length > 0) {
        const joined = `${result.pop()}${tokens[0]}`.replaceAll(FINAL, "");
        tokens = new Scanner(joined).restOfLine().concat(tokens.slice(1));
      }
      // A long token takes as long to read as several.
      this.#spend(tokens.reduce((sum, token) => sum + Math.max(1, token.length / 8), 0) || 1);
      for (const token of tokens) result.push(token);
    }
    return result;
  }
}
