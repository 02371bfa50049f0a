// As much of C's preprocessor as arrays need. It opens no header, so a name that the file does not
// define may yet be defined for a compiler. Such a name, where it decides something, is a doubt.

import { evaluate } from "./expression.js";
import { Macros, type Rest } from "./macros.js";
import { isWord, Scanner, type TokenSource, tokensOf } from "./tokens.js";

/** One `#if`, with its `#elif`s and `#else`. */
interface Conditional {
  isActive: boolean;
  /** Whether one of its branches has been taken, or none may be. */
  isSettled: boolean;
  doubt?: string;
}

export class Preprocessor implements TokenSource {
  /** The doubts met in this statement. */
  readonly doubts = new Set<string>();
  /** The first `#if` in it that could not be worked out. */
  unreadable?: string;
  hasIncludes = false;
  readonly #scanner: Scanner;
  readonly #macros = new Macros((name) => this.doubts.add(name));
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

  /**
   * `defines` are as for `cc -D`. With `everyBranch`, conditionals hide nothing, and come through as
   * tokens.
   */
  constructor(
    source: string,
    defines: readonly string[],
    private readonly everyBranch: boolean,
  ) {
    this.#scanner = new Scanner(source);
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

  isDefined(name: string): boolean {
    return this.#macros.has(name);
  }

  /** Forgets what came before the present token, once that is the first of a statement. */
  startStatement(): void {
    this.doubts.clear();
    this.unreadable = undefined;
  }

  scan(): string {
    while (this.#ready.length === 0) {
      const token = this.#active();
      if (!this.#macros.has(token)) return token;
      this.#ready = this.#macros.expand(token, this.#rest).toReversed();
    }
    return this.#ready.pop() ?? "";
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
      if (this.everyBranch) return false;
      if (name.startsWith("if")) open.push({ isActive: false, isSettled: !isActive });
      if (name === "endif") open.pop();
      else if (open.length > 0) this.#branch(open[open.length - 1], name, tokensOf(text));
      return true;
    }
    if (!isActive) return true;
    if (name === "undef") this.#macros.remove(tokensOf(text)[0]);
    if (name === "define") {
      const [macro] = tokensOf(text);
      // This is a header's guard, or a default.
      this.doubts.delete(macro);
      for (const conditional of open)
        if (conditional.doubt === macro) conditional.doubt = undefined;
      if (this.everyBranch && this.#macros.has(macro)) this.#macros.define(`${macro} ${macro}`);
      else this.#macros.define(text, this.doubtAround);
    }
    this.hasIncludes ||= name === "include";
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
      this.unreadable ??= `#${name} ${words.join(" ")}`;
      // Such a test, as __has_include, asks about the build just as a header would.
      conditional.doubt ??= value;
      this.hasIncludes = true;
    }
    conditional.isActive = conditional.isSettled = value !== 0 && typeof value === "number";
  }

  #valueOf(test: readonly string[], conditional: Conditional): number | string {
    const undefinedAs0 = (word: string): number => {
      conditional.doubt ??= word;
      this.doubts.add(word);
      return 0;
    };
    const text = test
      .join(" ")
      .replace(/\bdefined (?:\( (\w+) \)|(\w+))/g, (_, inside, bare) =>
        this.#macros.has(inside ?? bare) ? "1" : String(undefinedAs0(inside ?? bare)),
      );
    return evaluate(this.#macros.expandAll(tokensOf(text)), {
      valueOf: (word) =>
        word === "true" ? 1 : word === "false" ? 0 : isWord(word) ? undefinedAs0(word) : undefined,
      typeOf: () => [],
    });
  }
}
