// Finds the arrays of a source, and learns its types and constants on the way. It knows only as
// much grammar as that takes, since any word may be a macro from a header.

import { type Constant, evaluate, type Names } from "./expression.js";
import type { Preprocessor } from "./preprocessor.js";
import { isString, isWord, Tokens } from "./tokens.js";
import { combine, mayBeValue, OTHER, type Type, typeNamed } from "./types.js";

export const MAX_DIMENSIONS = 8;
/** The words inside the brackets after these are not part of a type. */
const ATTRIBUTE = /^(__attribute(__)?|__declspec|alignas|_Alignas)$/;
/** gcc's attribute that sets the size of an integer, as in the `stdint.h` of avr-libc. */
const MODE = /\b(?:__)?mode(?:__)? \( (?:__)?([QHSD])I/;
const MODE_BITS: Readonly<Record<string, number>> = { Q: 8, H: 16, S: 32, D: 64 };

/** An array's size: a number, "" if it is left open, or else the token that could not be worked out. */
export type Dimension = number | string;

/** An array's declaration, up to any `=`. */
export interface Declaration {
  readonly name: string;
  readonly type: Type;
  readonly dimensions: readonly Dimension[];
  readonly hasValues: boolean;
  /** A `std::array` may have one more pair of braces. */
  readonly isWrapped: boolean;
}

/**
 * What a name stands for. A `typedef` has `dimensions`, if only an empty list, and a constant has
 * `constant`. With neither, the name is defined but its meaning is not known.
 */
interface Meaning {
  readonly type: Type;
  readonly dimensions?: readonly Dimension[];
  readonly constant?: Constant;
}

/** What the words of a statement have said so far. */
interface Specifiers {
  type: Type;
  /** How many round brackets are open. */
  brackets: number;
  /**
   * What the words inside them say. It counts only if the words outside give no size, so that both
   * `ALIGNED(sizeof(long)) char` and `FLASH(char)` are a `char`.
   */
  bracketed: Type;
  dimensions: readonly Dimension[];
  /** The name that a `using` defines. */
  alias?: string;
  isPointer?: boolean;
  isWrapped?: boolean;
  const?: boolean;
  extern?: boolean;
  typedef?: boolean;
}

/** One dimension too many is enough to refuse an array by. */
const nest = (outer: readonly Dimension[], inner: readonly Dimension[]): Dimension[] =>
  [...outer, ...inner].slice(0, MAX_DIMENSIONS + 1);
const typeOf = ({ type, bracketed, isPointer }: Specifiers): Type =>
  isPointer ? OTHER : type.size ? type : bracketed;
/** A string that is equal for equal meanings. */
const keyOf = ({ type, dimensions, constant }: Meaning): string =>
  [type.size, type.isUnsigned, dimensions, constant?.value].join();

export class Declarations implements Names {
  readonly tokens: Tokens;
  readonly isLatin1: boolean;
  readonly #source: Preprocessor;
  readonly #meanings = new Map<string, Meaning>();
  /** The names that have taken a second meaning, which may end with the block that it is in. */
  readonly #redefined: string[] = [];

  constructor(source: Preprocessor, isLatin1: boolean) {
    this.tokens = new Tokens(source);
    this.isLatin1 = isLatin1;
    this.#source = source;
  }

  constant(word: string): Constant | undefined {
    return this.#meanings.get(word)?.constant;
  }

  type(word: string): Type | undefined {
    const meaning = this.#meanings.get(word);
    return meaning ? meaning.dimensions && meaning.type : typeNamed(word);
  }

  mayBeValue(word: string): boolean {
    return !this.#meanings.has(word) && mayBeValue(word);
  }

  /** Stops at each array: at its initialiser, if it has one. */
  *arrays(): Generator<Declaration> {
    const { tokens } = this;
    let said = this.#startStatement();
    while (tokens.token !== "") {
      const token = tokens.next();
      if (token === ";" && said.alias) this.#define(said.alias, { ...said, type: typeOf(said) });
      if (token === "}")
        for (const name of this.#redefined.splice(0)) this.#meanings.set(name, { type: {} });
      if (/^([;{}]$|#include)/.test(token)) said = this.#startStatement();
      if (token === "(") said.brackets++;
      if (token === ")" && said.brackets > 0) said.brackets--;
      if (token === "*" && said.brackets > 0) said.bracketed = OTHER;
      // In `short *p, a[] = {1};` only the first is a pointer.
      if ((token === "*" || token === ",") && said.brackets === 0) said.isPointer = token === "*";
      if (token === "[" && tokens.token === "[") tokens.until("]");
      if (!isWord(token)) continue;
      if (ATTRIBUTE.test(token)) this.#passBrackets(said);
      while (ATTRIBUTE.test(tokens.token)) this.#passAttribute(said);
      if (token === "using" && isWord(tokens.token)) {
        const name = tokens.next();
        if (tokens.accept("=")) said.alias = name;
      } else if (token === "array" && tokens.accept("<")) this.#template(said);
      else if (said.alias) {
        this.#specify(said, token);
        said.dimensions = this.#dimensions(said.dimensions);
      } else {
        const array = this.#declarator(token, said);
        if (array) yield array;
        // In `short a[] = {1}, b[] = {2};` the second array has the type of the first.
        if (array?.hasValues && this.#isAtValues()) tokens.until(",", ";");
      }
    }
  }

  #startStatement(): Specifiers {
    this.#source.startStatement();
    return { type: {}, brackets: 0, bracketed: {}, dimensions: [] };
  }

  #define(name: string, meaning: Meaning): void {
    const earlier = this.#meanings.get(name);
    const differs = earlier && keyOf(earlier) !== keyOf(meaning);
    if (differs) this.#redefined.push(name);
    this.#meanings.set(name, differs && this.#source.takesEveryBranch ? { type: {} } : meaning);
    this.#source.noteDefinition(name);
  }

  #isAtValues(): boolean {
    return this.tokens.token === "{" || isString(this.tokens.token);
  }

  #passBrackets(said: Specifiers): void {
    for (; this.tokens.accept("("); this.tokens.next()) {
      const mode = MODE.exec(this.tokens.until(")").join(" "));
      if (mode) said.type = { ...said.type, size: MODE_BITS[mode[1]], priority: Infinity };
    }
  }

  #passAttribute(said: Specifiers): void {
    this.tokens.next();
    this.#passBrackets(said);
  }

  #specify(said: Specifiers, word: string): void {
    if (word === "const" || word === "constexpr") said.const = true;
    if (word === "extern" || word === "typedef") said[word] = true;
    const type = this.type(word);
    if (type && said.brackets > 0) said.bracketed = combine(said.bracketed, type);
    else if (type) said.type = combine(said.type, type);
    const inner = this.#meanings.get(word)?.dimensions;
    if (inner) said.dimensions = nest(said.dimensions, inner);
  }

  /** Takes `word` as the name that is declared, if what follows shows that it is. */
  #declarator(word: string, said: Specifiers): Declaration | undefined {
    const { tokens } = this;
    const isArray =
      tokens.token === "[" || (said.dimensions.length > 0 && /^[={]$/.test(tokens.token));
    const dimensions = this.#dimensions(said.dimensions);
    const type = typeOf(said);
    if (isArray && dimensions.length > 0) {
      // Pass attributes such as PROGMEM or U8G2_FONT_SECTION("name").
      this.#passBrackets(said);
      while (isWord(tokens.token)) this.#passAttribute(said);
      tokens.accept("=");
      const hasValues = this.#isAtValues();
      if (said.typedef) this.#define(word, { type, dimensions });
      else if (hasValues || said.extern)
        return { name: word, type, dimensions, hasValues, isWrapped: !!said.isWrapped };
    } else if (said.typedef && /^[;,]$/.test(tokens.token))
      this.#define(word, { type, dimensions });
    else if (said.const && tokens.accept("=") && !this.#isAtValues())
      this.#define(word, this.#constant(tokens.until(",", ";", ")"), type));
    else this.#specify(said, word);
    return undefined;
  }

  #size(words: readonly string[]): Dimension {
    const size = evaluate(words, this);
    if (typeof size === "string") return size || words.join(" ");
    if (size.guessedType) return size.guessedType;
    return size.sureBits < 32 ? words.join(" ") : Number(size.value);
  }

  /** Reads any `[SIZE]`s and `[[attribute]]`s, and puts the sizes before the `inner` ones. */
  #dimensions(inner: readonly Dimension[]): readonly Dimension[] {
    const sizes: Dimension[] = [];
    for (; this.tokens.accept("["); this.tokens.accept("]")) {
      const words = this.tokens.until("]");
      if (words[0] !== "[" && sizes.length <= MAX_DIMENSIONS) sizes.push(this.#size(words));
    }
    return sizes.length > 0 ? nest(sizes, inner) : inner;
  }

  /** Reads `std::array<TYPE, SIZE>` after its `<`, which may be nested. */
  #template(said: Specifiers): void {
    const { tokens } = this;
    for (const word of tokens.until(",", ";")) this.#specify(said, word);
    for (; tokens.accept(","); tokens.accept(">"))
      said.dimensions = nest([this.#size(tokens.until(">", ";"))], said.dimensions);
    said.isWrapped = true;
  }

  /** The meaning that `const int WIDTH = 16` gives. With `auto`, the value has the type. */
  #constant(words: readonly string[], declared: Type): Meaning {
    const value = evaluate(words, this);
    if (typeof value === "string" || value.guessedType || declared.size === "other")
      return { type: {} };
    const type = declared.size ? declared : { size: value.bits, isUnsigned: value.isUnsigned };
    return { type, constant: { ...value, type } };
  }
}
