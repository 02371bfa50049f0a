// As much of C's preprocessor as arrays need. It opens no header, so a name that the file does not
// define may yet be defined for a compiler. Such a name, where it decides something, is a doubt.

import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { option, type Warn } from "../io/wording.js";
import { evaluate } from "./expression.js";
import { Macros, type Rest } from "./macros.js";
import { CScanner, isWord, type TokenSource, tokensOf } from "./tokens.js";

/** One `#if`, with its `#elif`s and `#else`. */
interface Conditional {
  isActive: boolean;
  /** Whether one of its branches has been taken, or none may be. */
  isSettled: boolean;
  doubt?: string;
}

export class Preprocessor implements TokenSource {
  /** The doubts met in this statement. */
  readonly #doubts = new Set<string>();
  /** The doubt on which the meaning of the present token depends. */
  #doubtOfToken?: string;
  /** The first `#if` in the statement that could not be worked out. */
  #unreadable?: string;
  #hasIncludes = false;
  /** The types and constants whose definitions depend on a doubt. */
  readonly #questioned = new Map<string, string>();
  /** The macros that the source itself defines. */
  readonly #own = new Set<string>();
  /** How many braces of an initialiser are open, and the last token. */
  #depth = 0;
  #last = "";
  readonly #scanner: CScanner;
  readonly #macros = new Macros((name) => this.#useDoubtful(name));
  readonly #open: Conditional[] = [];
  /** Tokens that are ready, the next one last. */
  #ready: string[] = [];
  #unscanned?: string;
  readonly #rest: Rest = {
    scan: () => this.#active(),
    unscan: (token) => {
      this.#unscanned = token;
    },
  };
  readonly #everyBranch: boolean;

  /**
   * `defines` are as for `cc -D`. With `everyBranch`, conditionals around definitions hide nothing,
   * and come through as tokens.
   */
  constructor(source: string, defines: readonly string[], everyBranch: boolean) {
    this.#everyBranch = everyBranch;
    this.#scanner = new CScanner(source);
    for (const text of defines)
      this.#macros.define(text.includes("=") ? text.replace("=", " ") : `${text} 1`);
  }

  get line(): number {
    return this.#scanner.line;
  }

  /** The doubt on which it depends that the present token is seen at all. */
  get doubtAround(): string | undefined {
    return this.#open.findLast(({ doubt }) => doubt !== undefined)?.doubt;
  }

  /** What a macro stands for, if it is defined. */
  macro(name: string): string | undefined {
    return this.#macros.has(name) ? this.#macros.expandAll([name]).join(" ") : undefined;
  }

  /** Notes that this statement defines a type or a constant, which then carries its doubts. */
  noteDefinition(name: string): void {
    const [doubt = this.doubtAround] = this.#doubts;
    if (doubt !== undefined) this.#questioned.set(name, doubt);
  }

  /** Speaks of what the statement that defines `name` depends on. It began under the doubt `around`. */
  reportDoubts(name: string, around: string | undefined, warn: Warn): void {
    const [doubt = around] = this.#doubts;
    const unreadable = this.#unreadable ?? (doubt?.startsWith("#") ? doubt : undefined);
    if (unreadable) {
      fail(
        "read",
        `line ${this.line}: ${name} depends on ${quote(unreadable)}, which cannot be worked out; simplify it`,
      );
    }
    if (doubt === undefined || !this.#hasIncludes) return;
    warn(
      `${name} depends on ${doubt}, which is taken as undefined, as no header is read; settle it with ${option("define", `${doubt}=VALUE`)}`,
    );
  }

  /** Forgets what came before the present token, once that is the first of a statement. */
  startStatement(): void {
    this.#doubts.clear();
    if (this.#doubtOfToken !== undefined) this.#doubts.add(this.#doubtOfToken);
    this.#unreadable = undefined;
  }

  scan(): string {
    while (this.#ready.length === 0) {
      const token = this.#active();
      this.#doubtOfToken = undefined;
      if (!this.#macros.has(token)) return this.#pass(token);
      this.#ready = this.#macros.expand(token, this.#rest).toReversed();
    }
    return this.#pass(this.#ready.pop() ?? "");
  }

  #useDoubtful(doubt: string): void {
    this.#doubts.add(doubt);
    this.#doubtOfToken = doubt;
  }

  #pass(token: string): string {
    const doubt = this.#questioned.get(token);
    if (doubt !== undefined) this.#useDoubtful(doubt);
    if (token === "{" && (this.#depth > 0 || this.#last === "=")) this.#depth++;
    if (token === "}" && this.#depth > 0) this.#depth--;
    this.#last = token;
    return token;
  }

  /** With `everyBranch`, the source's own macros may come from a branch that a compiler would skip. */
  #canDecide(name: string, text: string): boolean {
    if (!this.#everyBranch) return true;
    const isInside = name.startsWith("if") ? this.#depth > 0 : this.#open.length > 0;
    return isInside && !tokensOf(text).some((word) => this.#own.has(word));
  }

  #active(): string {
    for (;;) {
      const token = this.#unscanned ?? this.#scanner.scan();
      this.#unscanned = undefined;
      const isActive = this.#open.at(-1)?.isActive ?? true;
      if (token[0] === "#" ? !this.#obey(token, isActive) : isActive || token === "") return token;
    }
  }

  /** Returns false for a line that is left for the reader to stumble over. */
  #obey(directive: string, isActive: boolean): boolean {
    const [, name, text] = /^#\s*(\w*)(.*)$/s.exec(directive) ?? [];
    const open = this.#open;
    if (/^(if|el|endif)/.test(name)) {
      if (!this.#canDecide(name, text)) return false;
      if (name.startsWith("if")) open.push({ isActive: false, isSettled: !isActive });
      if (name === "endif") open.pop();
      else if (open.length > 0) this.#branch(open[open.length - 1], name, tokensOf(text));
      return true;
    }
    const [macro] = /^(define|undef)$/.test(name) ? tokensOf(text) : [];
    if (!isActive) {
      if (macro && this.doubtAround) this.#macros.question(macro, this.doubtAround);
      return true;
    }
    if (name === "undef") this.#macros.remove(macro);
    if (name === "define") {
      this.#own.add(macro);
      // This is a header's guard, or a default.
      this.#doubts.delete(macro);
      for (const conditional of open)
        if (conditional.doubt === macro) conditional.doubt = undefined;
      if (this.#everyBranch && this.#macros.has(macro)) this.#macros.define(`${macro} ${macro}`);
      else this.#macros.define(text, this.doubtAround);
    }
    this.#hasIncludes ||= name === "include";
    return name !== "include" && name !== "embed";
  }

  #branch(conditional: Conditional, name: string, words: readonly string[]): void {
    conditional.isActive = false;
    if (conditional.isSettled) return;
    const test = /ndef$/.test(name)
      ? ["!", "defined", words[0]]
      : /def$/.test(name)
        ? ["defined", words[0]]
        : words;
    const value = name === "else" ? 1 : this.#valueOf(test, conditional);
    if (typeof value === "string") {
      const line = `#${name} ${words.join(" ")}`;
      this.#unreadable ??= line;
      // Such a test, as __has_include, asks about the build just as a header would.
      conditional.doubt ??= isWord(value) ? value : line;
      this.#hasIncludes = true;
    }
    conditional.isActive = conditional.isSettled = value !== 0 && typeof value === "number";
  }

  #valueOf(test: readonly string[], conditional: Conditional): number | string {
    const undefinedAs0 = (word: string): number => {
      conditional.doubt ??= word;
      this.#doubts.add(word);
      return 0;
    };
    const text = test
      .join(" ")
      .replace(/\bdefined (?:\( (\w+) \)|(\w+))/g, (_, inside, bare) =>
        this.#macros.has(inside ?? bare) ? "1" : String(undefinedAs0(inside ?? bare)),
      );
    const tokens = this.#macros.expandAll(tokensOf(text));
    return evaluate(tokens, {
      areSigned: !tokens.some((token) => /^\d.*u/i.test(token)),
      valueOf: (word) =>
        word === "true" ? 1 : word === "false" ? 0 : isWord(word) ? undefinedAs0(word) : undefined,
      typeOf: () => [],
    });
  }
}
