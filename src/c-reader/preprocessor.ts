// C's fourth phase of translation. It opens no header, so a name that the file does not define may
// yet be defined for a compiler. Where such a name decides an `#if`, we call it a doubt. Macros,
// types and constants that are defined under that `#if` carry the doubt, and an array that depends
// on one gets a warning. An `#if` that cannot be worked out is a doubt too, kept as its whole line.

import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { option, type Warn } from "../io/wording.js";
import { evaluate } from "./expression.js";
import { Expander, FINAL, type Macro, readMacro } from "./macros.js";
import { DIRECTIVE, isWord, Scanner } from "./tokens.js";

const MAX_NESTING = 100;
/** The words that C++ and `iso646.h` have for the logical operators. */
// biome-ignore format: a table
const OPERATOR_WORDS = new Map([["not", "!"], ["and", "&&"], ["or", "||"]]);
const QUALIFIER = /^(const|constexpr|static|extern|volatile|PROGMEM|__flash)$/;

/** Whether a macro's body says only how an array is stored, and nothing of its bytes. */
const isAboutStorage = (body: readonly string[]): boolean =>
  body.every((token) => QUALIFIER.test(token)) ||
  (body.lastIndexOf("__attribute__") === 0 && body.at(-1) === ")");

/** A compiler defines names such as `__AVR__` with no header. `__FONT_H__` is a header's guard. */
const isCompilerMacro = (name: string): boolean =>
  name.startsWith("__") && !/_H(PP)?_*$/i.test(name);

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
  /** What `#pragma push_macro` has saved, by name. */
  readonly #pushed = new Map<string, (Macro | undefined)[]>();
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
    ({ doubt, body }) => {
      // An empty macro outside the values is an attribute, such as PROGMEM, that this build lacks.
      if (doubt !== undefined && (this.#depth > 0 || !isAboutStorage(body))) this.#dependOn(doubt);
    },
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

  /** Whether a macro is anything but 0, or undefined if there is no such macro. */
  isSet(name: string): boolean | undefined {
    const body = this.#macros.get(name)?.body;
    if (!body) return undefined;
    const result = evaluate(this.#expander.expand(body), { constant: () => undefined });
    return typeof result === "string" || result.value !== 0n;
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

  /** Warns if this statement, which defines `name`, depends on a doubt. */
  reportDoubt(name: string, warn: Warn): void {
    const doubt = this.#unreadable ?? this.#doubt;
    if (doubt?.startsWith("#")) {
      const problem = `${name} depends on ${quote(doubt)}, which cannot be worked out`;
      fail("read", `line ${this.line}: ${problem}; simplify it`);
    }
    if (doubt === undefined || !this.#matters(doubt)) return;
    warn(
      `${name} depends on ${doubt}, which is taken as undefined, as no header is read; settle it with ${option("define", `${doubt}=VALUE`)}`,
    );
  }

  /** The doubt on which it depends that the present token is seen at all. */
  get #doubtAround(): string | undefined {
    let around: string | undefined;
    for (let i = this.#open.length - 1; i >= 0; i--)
      around = this.#first(around, this.#open[i].doubt);
    return around;
  }

  /** Whether a header or the compiler could define the name. */
  #matters(doubt: string): boolean {
    return this.#hasIncludes || isCompilerMacro(doubt);
  }

  /** The first of two doubts, unless only the second matters. */
  #first(a: string | undefined, b: string | undefined): string | undefined {
    if (a === undefined || b === undefined) return a ?? b;
    return !this.#matters(a) && this.#matters(b) ? b : a;
  }

  #dependOn(doubt: string | undefined): void {
    this.#doubt = this.#first(this.#doubt, doubt);
    this.#doubtOfToken = this.#first(this.#doubtOfToken, doubt);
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
    if (name === "pragma" && isActive) this.#pragma(words);
    const line = `#${name} ${words.slice(0, 60).join(" ")}`.trim();
    if (!/^((el)?if(n?def)?|else|endif)$/.test(name)) {
      const readsFile = isActive && /^(include(_next)?|import|embed)$/.test(name);
      this.#hasIncludes ||= readsFile;
      return readsFile ? line : "";
    }
    const open = this.#open;
    const opens = name.startsWith("if");
    // Where every branch is taken, an #if is obeyed only among an array's values. Even there it may
    // not test the source's own macros, which could come from a branch that a compiler would skip.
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

  #pragma([pragma, , quoted = ""]: readonly string[]): void {
    if (pragma !== "push_macro" && pragma !== "pop_macro") return;
    const name = quoted.slice(1, -1);
    const saved = this.#pushed.get(name) ?? [];
    this.#pushed.set(name, saved);
    if (pragma === "push_macro") saved.push(this.#macros.get(name));
    else if (saved.length > 0) {
      const macro = saved.pop();
      if (macro) this.#macros.set(name, macro);
      else this.#macros.delete(name);
    }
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
      // Where every branch is taken, either definition could be the true one, so neither is used.
      this.#macros.set(name, this.takesEveryBranch && earlier ? { body: [name] } : macro);
    }
    return "";
  }

  #holds(test: readonly string[], line: string, conditional: Conditional): boolean {
    // A name that is not defined stays, to count as 0 and become a doubt if it is evaluated.
    const defined = (name: string): string => {
      this.#dependOn(this.#macros.get(name)?.doubt);
      return this.#macros.has(name) ? "1" : name + FINAL;
    };
    const tokens = this.#expander
      .expand(test, defined)
      .map((token) => OPERATOR_WORDS.get(token) ?? token);
    const constant = (token: string, isEvaluated: boolean): { value: bigint } | undefined => {
      if (isEvaluated && isWord(token)) this.#dependOn(token.trim());
      return isWord(token) ? { value: 0n } : undefined;
    };
    const result = evaluate(tokens, { constant, intBits: 64 });
    // Only a macro with parameters can settle a call, such as `__has_include(<lvgl.h>)`.
    const called = tokens.find((token, i) => isWord(token) && tokens[i + 1] === "(");
    const doubt = called ? `${called.trim()}(...)` : this.#doubtOfToken;
    conditional.doubt = this.#first(conditional.doubt, doubt);
    if (typeof result !== "string") return result.value !== 0n;
    // Such a test, as __has_include, asks about the build just as a header would.
    this.#hasIncludes = true;
    this.#unreadable ??= line;
    conditional.doubt ??= line;
    return false;
  }
}
