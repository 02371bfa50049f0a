import { evaluate, type Names } from "./expression.js";
import type { Preprocessor } from "./preprocessor.js";
import { isWord, type Tokens } from "./tokens.js";

/** An array's size: a number, "" if it is left open, or else the token that could not be worked out. */
export type Dimension = number | string;

interface Type {
  /** Its words, with each `typedef` spelled out. */
  readonly type: readonly string[];
  readonly dimensions: readonly Dimension[];
}

/** An array's declaration, up to any `=`. */
export interface Declaration extends Type {
  readonly name: string;
  readonly hasValues: boolean;
  /** A `std::array` may have one more pair of braces. */
  readonly isWrapped: boolean;
}

/** Finds the arrays of a source, and learns its types and constants on the way. */
export class Declarations implements Names {
  readonly #types = new Map<string, Type>();
  /** Undefined for a name that has had two values, in different scopes. */
  readonly #constants = new Map<string, number | undefined>([
    ["false", 0],
    ["true", 1],
  ]);
  readonly #tokens: Tokens;
  readonly #source: Pick<Preprocessor, "startStatement" | "noteDefinition">;

  constructor(tokens: Tokens, source: Pick<Preprocessor, "startStatement" | "noteDefinition">) {
    this.#tokens = tokens;
    this.#source = source;
  }

  valueOf(word: string): number | undefined {
    return this.#constants.get(word);
  }

  typeOf(words: readonly string[]): string[] {
    return words.flatMap((word) => this.#types.get(word)?.type ?? word);
  }

  /** Stops at each array: at its initialiser, if it has one. */
  *arrays(): Generator<Declaration> {
    const tokens = this.#tokens;
    let words: string[] = [];
    let wrapped: Dimension[] = [];
    while (tokens.token !== "") {
      const token = tokens.next();
      if (/^(?:[;{}]$|#\s*include)/.test(token)) {
        [words, wrapped] = [[], []];
        this.#source.startStatement();
      }
      if (token === "*") words.push(token);
      // In `short *p, a[] = {1};` only the first is a pointer.
      if (token === "," && words.includes("*")) words.length = words.indexOf("*");
      if (!isWord(token)) continue;
      if (token === "using" && isWord(tokens.token)) {
        const name = tokens.next();
        if (tokens.accept("=")) this.#define(name, this.#alias());
      } else if (token === "array" && tokens.accept("<")) {
        wrapped = this.#template(words);
      } else if (
        tokens.token === "[" ||
        (/^[={]$/.test(tokens.token) && this.#resolved(words, wrapped).dimensions.length > 0)
      ) {
        const array = this.#declarator(token, words, wrapped);
        if (words.includes("typedef")) this.#define(token, array);
        else if (array.hasValues || words.includes("extern")) yield array;
        // In `short a[] = {1}, b[] = {2};` the second array has the type of the first.
        if (array.hasValues && /^[{"]/.test(tokens.token)) tokens.until(",", ";");
      } else if (words.includes("typedef") && /^[;,]$/.test(tokens.token)) {
        this.#define(token, this.#resolved(words, wrapped));
      } else if (words.some((word) => /^const(expr)?$/.test(word)) && tokens.accept("=")) {
        this.#constant(token, words);
      } else {
        words.push(token);
      }
    }
  }

  #define(name: string, { type, dimensions }: Type): void {
    this.#types.set(name, { type, dimensions });
    this.#source.noteDefinition(name);
  }

  /** Reads the type after `using NAME =`. */
  #alias(): Type {
    const tokens = this.#tokens;
    const words: string[] = [];
    let dimensions: Dimension[] = [];
    while (!/^;?$/.test(tokens.token)) {
      const token = tokens.next();
      if (token === "array" && tokens.accept("<")) dimensions = this.#template(words);
      else if (token === "[") dimensions.push(evaluate(tokens.until("]"), this));
      else words.push(token);
    }
    return this.#resolved(words, dimensions);
  }

  #resolved(words: readonly string[], dimensions: readonly Dimension[]): Type {
    const inner = words.flatMap((word) => this.#types.get(word)?.dimensions ?? []);
    return {
      type: this.typeOf(words.filter((word) => word !== "typedef")),
      dimensions: [...dimensions, ...inner],
    };
  }

  #declarator(name: string, words: readonly string[], wrapped: readonly Dimension[]): Declaration {
    const tokens = this.#tokens;
    const dimensions: Dimension[] = [];
    for (; tokens.accept("["); tokens.accept("]"))
      dimensions.push(evaluate(tokens.until("]"), this));
    // Pass attributes such as PROGMEM or __attribute__((aligned(4))).
    while (isWord(tokens.token) || tokens.token === "(") {
      if (tokens.next() !== "(") continue;
      tokens.until(")");
      tokens.next();
    }
    tokens.accept("=");
    const hasValues = /^[{"]/.test(tokens.token);
    return {
      ...this.#resolved(words, [...dimensions, ...wrapped]),
      name,
      hasValues,
      isWrapped: wrapped.length > 0,
    };
  }

  /** Reads `std::array<TYPE, SIZE>` after its `<`, which may be nested, and adds the type to `words`. */
  #template(words: string[]): Dimension[] {
    const tokens = this.#tokens;
    const inside = tokens.until(",", ";");
    for (const word of inside) if (isWord(word) && !/^(std|array)$/.test(word)) words.push(word);
    const dimensions: Dimension[] = [];
    for (; tokens.accept(","); tokens.accept(">"))
      dimensions.unshift(evaluate(tokens.until(">", ";"), this));
    return dimensions;
  }

  /** Learns `const int WIDTH = 16`. */
  #constant(name: string, words: readonly string[]): void {
    if (/^[{"]/.test(this.#tokens.token)) return;
    const value = evaluate(this.#tokens.until(",", ";", ")"), this);
    // Casting it shows whether the value fits its type.
    const held = evaluate(["(", ...words, ")", "(", ...String(value).split(/\b/), ")"], this);
    const isSure = typeof value === "number" && (typeof held === "string" || held === value);
    const isNew = !this.#constants.has(name) || this.#constants.get(name) === value;
    this.#source.noteDefinition(name);
    this.#constants.set(name, isSure && isNew ? value : undefined);
  }
}
