import { quote } from "../io/text.js";
import { option } from "../io/wording.js";
import { type Declaration, type Declarations, MAX_DIMENSIONS } from "./declarations.js";
import { evaluate, literalValues, PLAIN_NUMBER } from "./expression.js";
import { isString, isWord, type Tokens } from "./tokens.js";
import { mayBeValue, typeNamed } from "./types.js";

const MAX_ELEMENTS = 2 ** 23;
const TOO_LARGE = `is over the limit of ${MAX_ELEMENTS} values; split it`;
const PARTLY_BRACED = "has braces for only some of a row; give each row its own";

type Dimensions = Declaration["dimensions"];

/** NaN unless every size is known. */
function lengthOf(dimensions: Dimensions): number {
  return dimensions.reduce<number>((all, size) => all * (typeof size === "number" ? size : NaN), 1);
}

/** Collects the values of one initialiser, with the zeros that C would add. */
export class Initialiser {
  readonly values: number[] = [];
  /** The most bytes that a value needs, or that its hex digits spell out. */
  widest = 1;
  /** The first expression whose value depends on the compiler. */
  unportable?: string;
  /** The first name that was taken for a type, and could be a value. */
  guessedType?: string;
  readonly #limit: number;
  /** The length of the last row at each depth of braces, to catch uneven rows of unknown size. */
  readonly #rowLengths: number[] = [];
  readonly #tokens: Tokens;
  readonly #names: Declarations;
  readonly #array: Declaration;

  constructor(names: Declarations, array: Declaration) {
    this.#tokens = names.tokens;
    this.#names = names;
    this.#array = array;
    const { type, dimensions } = array;
    this.#limit = 2 ** (typeof type.size === "number" ? type.size : 32);
    if (type.size === "other" || type.size === 64 || dimensions.length > MAX_DIMENSIONS)
      this.#refuse("is not of 8, 16 or 32-bit integers; name an array that is");
    this.#readList(dimensions, array.isWrapped);
  }

  #readList(dimensions: Dimensions, mayBeWrapped: boolean): void {
    const { values } = this;
    const tokens = this.#tokens;
    const start = values.length;
    const rowLength = lengthOf(dimensions.slice(1));
    if (dimensions.length === 0) this.#refuse("is not an array of numbers; name one that is");
    if (!tokens.accept("{")) this.#readText(dimensions);
    else {
      const isWrapped = mayBeWrapped && tokens.accept("{");
      while (!tokens.accept("}")) {
        const isText = isString(tokens.token);
        const isRow = isText || tokens.token === "{";
        if (isRow && (values.length - start) % rowLength > 0) this.#refuse(PARTLY_BRACED);
        if (isText && dimensions.length === 1 && values.length === start) {
          this.#readText(dimensions);
          tokens.accept(",");
          if (tokens.token !== "}") this.#unexpected(tokens.token, "}");
        } else if (isRow) this.#readList(dimensions.slice(1), this.#array.isWrapped);
        else this.#add(this.#readNumber());
        if (tokens.token !== "}" && !tokens.accept(","))
          this.#unexpected(tokens.token, "a comma or }");
      }
      if (isWrapped) tokens.accept(",");
      if (isWrapped && !tokens.accept("}")) this.#unexpected(tokens.token, "}");
    }
    const found = values.length - start;
    // An array that is left open ends with a whole row.
    const length =
      dimensions[0] === "" ? Math.ceil(found / rowLength) * rowLength : lengthOf(dimensions);
    if (found > length)
      this.#refuse(`has ${found} values where its size allows ${length}; correct the size`);
    if (start + length > MAX_ELEMENTS) this.#refuse(TOO_LARGE);
    while (values.length - start < length) values.push(0);
    this.#rowLengths[dimensions.length] ??= found;
    if (Number.isNaN(length) && this.#rowLengths[dimensions.length] !== found)
      tokens.refuse(
        `the rows of ${this.#array.name} differ in length; give their size as a number`,
      );
  }

  #readText(dimensions: Dimensions): void {
    if (dimensions.length > 1) this.#refuse(PARTLY_BRACED);
    for (const tokens = this.#tokens; isString(tokens.token); tokens.next()) {
      for (const value of literalValues(tokens.token, this.#names))
        this.#add(Number.isNaN(value) ? this.#unexpected(tokens.token, "a valid string") : value);
    }
    if (dimensions[0] === "") this.#add(0);
  }

  #readNumber(): number {
    const words = this.#tokens.until(",", "}");
    const isAlone = words.length === 1;
    const value = isAlone && PLAIN_NUMBER.test(words[0]) ? Number(words[0]) : this.#evaluate(words);
    if (this.#array.type.size === "bool") return Number(value !== 0);
    if (typeof this.#array.type.size === "number") return value;
    const digits =
      (isAlone && /^0x([\da-f]+)/i.exec(words[0])?.[1]) || Math.abs(value).toString(16);
    this.widest = Math.max(this.widest, Math.ceil(digits.length / 2));
    return value;
  }

  #evaluate(words: readonly string[]): number {
    const result = evaluate(words, this.#names);
    if (typeof result === "string") this.#unexpected(result || this.#tokens.token, "a number");
    const { value, bits, isUnsigned, sureBits, guessedType } = result;
    this.guessedType ??= guessedType;
    if (2 ** sureBits < this.#limit) this.unportable ??= words.join(" ");
    if (sureBits !== bits) return Number(value);
    // The value wrapped round in its type. Undo that: `~0x80u` is as good a byte as `~0x80`, and
    // `0xff << 24` is as wide as `0xffu << 24`.
    return Number(isUnsigned ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
  }

  #add(value: number): void {
    // `~0x80` is below what a signed byte holds, and still a usual way to write one.
    if (value >= this.#limit || value < -this.#limit) {
      const { name } = this.#array;
      this.#tokens.refuse(`${value} does not fit an element of ${name}; correct it or the type`);
    }
    if (this.values.push(value) > MAX_ELEMENTS) this.#refuse(TOO_LARGE);
  }

  #refuse(problem: string): never {
    this.#tokens.refuse(`${this.#array.name} ${problem}`);
  }

  #unexpected(token: string, wanted: string): never {
    const { name } = this.#array;
    if (token === "") this.#tokens.refuse(`the source ends inside ${name}; add the closing }`);
    const isType = typeNamed(token) !== undefined && !mayBeValue(token);
    const wayOut =
      isWord(token) && !token.startsWith("__") && !isType
        ? `give its value with ${option("define", `${token}=VALUE`)}`
        : "write plain numbers there";
    return this.#tokens.refuse(`${name} has ${quote(token)} where ${wanted} belongs; ${wayOut}`);
  }
}
