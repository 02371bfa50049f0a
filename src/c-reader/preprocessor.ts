// C's fourth phase of translation. It opens no header, so a name that the file does not define may
// yet be defined for a compiler. Such a name, where it decides something, is a doubt.

import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { option, type Warn } from "../io/wording.js";
import { evaluate } from "./expression.js";
import { Expander, FINAL, type Macro, readMacro } from "./macros.js";
import { DIRECTIVE, isWord, Scanner } from "./tokens.js";

const MAX_NESTING = 100;

/** One `#if`, with its `#elif`s and `#else`. */
interface Conditional {
  isActive: boolean;
  /** Whether one of its branches has been taken, or none may be. */
  isSettled: boolean;
  doubt?: string;
}

export class Preprocessor {
  /** Conditionals around definitions hide nothing, and come through as tokens. */
  readonly takesEveryBranch: boolean;
  readonly #scanner: Scanner;
  readonly #macros = new Map<string, Macro>();
  /** The macros that the source itself defines. */
  readonly #own = new Set<string>();
  readonly #open: Conditional[] = [];
  /** The doubt on which the meaning of the present token depends. */
  #doubtOfToken?: string;
  /** The first doubt in this statement, and its first `#if` that could not be worked out. */
  #doubt?: string;
  #unreadable?: string;
  /** The types and constants whose definitions depend on a doubt. */
  readonly #questioned = new Map<string, string>();
  #hasIncludes = false;
  /** How many braces of an initialiser are open, and the last token. */
  #depth = 0;
  #last = "";
  readonly #expander = new Expander(
    this.#macros,
    () => this.#nextActive(),
    // An empty macro outside the values is an attribute, such as PROGMEM, that this build lacks.
    ({ doubt, body }) => (body.length > 0 || this.#depth > 0) && this.#dependOn(doubt),
  );

  /** `defines` are as for `cc -D`. */
  constructor(source: string, defines: readonly string[], takesEveryBranch: boolean) {
    this.takesEveryBranch = takesEveryBranch;
    this.#scanner = new Scanner(source);
    for (const text of defines) {
      const scanner = new Scanner(text.includes("=") ? text.replace("=", " ") : `${text} 1`);
      this.#macros.set(scanner.scan(), readMacro(scanner));
    }
  }

  get line(): number {
    return this.#scanner.line;
  }

  scan(): string {
    const next = this.#expander.next();
    const token = next.endsWith(FINAL) ? next.slice(0, -1) : next;
    if (this.#questioned.size > 0) this.#dependOn(this.#questioned.get(token));
    if (token === "{" && (this.#depth > 0 || this.#last === "=")) this.#depth++;
    if (token === "}" && this.#depth > 0) this.#depth--;
    this.#last = token;
    return token;
  }

  /** What a macro stands for, if it is defined. */
  macro(name: string): string | undefined {
    const body = this.#macros.get(name)?.body;
    return body && this.#expander.expand(body).join(" ");
  }

  /** Forgets what came before the present token, once that is the first of a statement. */
  startStatement(): void {
    this.#doubt = this.#doubtOfToken ?? this.#doubtAround;
    this.#unreadable = undefined;
  }

  /** Notes that this statement defines a type or a constant, which then carries its doubt. */
  noteDefinition(name: string): void {
    if (this.#doubt !== undefined) this.#questioned.set(name, this.#doubt);
  }

  /** Speaks of what this statement, which defines `name`, depends on. */
  reportDoubt(name: string, warn: Warn): void {
    const doubt = this.#unreadable ?? this.#doubt;
    if (doubt?.startsWith("#")) {
      const problem = `${name} depends on ${quote(doubt)}, which cannot be worked out`;
      fail("read", `line ${this.line}: ${problem}; simplify it`);
    }
    // A compiler defines names such as __AVR__ with no header.
    if (doubt === undefined || !(this.#hasIncludes || doubt.startsWith("__"))) return;
    warn(
      `${name} depends on ${doubt}, which is taken as undefined, as no header is read; settle it with ${option("define", `${doubt}=VALUE`)}`,
    );
  }

  /** The doubt on which it depends that the present token is seen at all. */
  get #doubtAround(): string | undefined {
    return this.#open.findLast(({ doubt }) => doubt !== undefined)?.doubt;
  }

  #dependOn(doubt: string | undefined): void {
    this.#doubt ??= doubt;
    this.#doubtOfToken ??= doubt;
  }

  #nextActive(): string {
    for (;;) {
      const token = this.#scanner.scan();
      const isActive = this.#open.at(-1)?.isActive ?? true;
      const passed = token === DIRECTIVE ? this.#obey(isActive) : isActive ? token : "";
      this.#doubtOfToken = undefined;
      if (passed !== "" || token === "") return passed;
    }
  }

  /** Returns "", or a line that cannot be obeyed, as a token that no array may hold. */
  #obey(isActive: boolean): string {
    const name = this.#scanner.scan(true);
    if (name === "define" || name === "undef") return this.#define(name, isActive);
    const words = this.#scanner.restOfLine();
    const line = `#${name} ${words.slice(0, 60).join(" ")}`.trim();
    if (!/^((el)?if(n?def)?|else|endif)$/.test(name)) {
      const readsFile = isActive && /^(include(_next)?|import|embed)$/.test(name);
      this.#hasIncludes ||= readsFile;
      return readsFile ? line : "";
    }
    const open = this.#open;
    const opens = name.startsWith("if");
    // The source's own macros may then come from a branch that a compiler would skip.
    const isInValues = opens ? this.#depth > 0 : open.length > 0;
    if (this.takesEveryBranch && (!isInValues || words.some((word) => this.#own.has(word))))
      return line;
    if (opens && open.push({ isActive: false, isSettled: !isActive }) > MAX_NESTING)
      fail("read", `line ${this.line}: #if is nested over ${MAX_NESTING} deep; add each #endif`);
    const conditional = open.at(-1);
    if (name === "endif") open.pop();
    else if (conditional) {
      const test = /def$/.test(name) ? ["defined", words[0] ?? ""] : words;
      if (/ndef$/.test(name)) test.unshift("!");
      conditional.isActive =
        !conditional.isSettled && (name === "else" || this.#holds(test, line, conditional));
      conditional.isSettled ||= conditional.isActive;
    }
    return "";
  }

  #define(directive: "define" | "undef", isActive: boolean): "" {
    const name = this.#scanner.scan(true);
    const macro = readMacro(this.#scanner);
    const earlier = this.#macros.get(name);
    if (!isActive && earlier) earlier.doubt = this.#doubtAround ?? earlier.doubt;
    if (!isActive || !isWord(name)) return "";
    this.#own.add(name);
    if (directive === "undef") this.#macros.delete(name);
    else {
      // A test of the name that is now defined was a header's guard, or a default.
      for (const conditional of this.#open)
        if (conditional.doubt === name) conditional.doubt = undefined;
      if (this.#doubt === name) this.#doubt = undefined;
      macro.doubt = this.#doubtAround;
      this.#macros.set(name, this.takesEveryBranch && earlier ? { body: [name] } : macro);
    }
    return "";
  }

  #holds(test: readonly string[], line: string, conditional: Conditional): boolean {
    const tokens: string[] = [];
    for (let i = 0; i < test.length; i++) {
      if (test[i] === "defined") {
        const hasBrackets = test[i + 1] === "(" && test[i + 3] === ")";
        const name = test[i + (hasBrackets ? 2 : 1)] ?? "";
        i += hasBrackets ? 3 : 1;
        this.#dependOn(this.#macros.get(name)?.doubt);
        tokens.push(this.#macros.has(name) ? "1" : name + FINAL);
      } else tokens.push(test[i]);
    }
    const constant = (token: string, isEvaluated: boolean): { value: bigint } | undefined => {
      if (isEvaluated && isWord(token)) this.#dependOn(token.trim());
      return isWord(token) ? { value: 0n } : undefined;
    };
    const result = evaluate(this.#expander.expand(tokens), { constant, intBits: 64 });
    conditional.doubt ??= this.#doubtOfToken;
    if (typeof result !== "string") return result.value !== 0n;
    // Such a test, as __has_include, asks about the build just as a header would.
    this.#hasIncludes = true;
    this.#unreadable ??= line;
    conditional.doubt ??= line;
    return false;
  }
}
