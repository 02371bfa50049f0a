import { quote } from "../io/text.js";
import { option } from "../io/wording.js";
import type { Declaration, Dimension } from "./declarations.js";
import { evaluate, type Names } from "./expression.js";
import { isWord, type Tokens } from "./tokens.js";
import { isOtherType, literalValues, sizeOf } from "./values.js";

const MAX_ELEMENTS = 2 ** 23;
const MAX_DIMENSIONS = 8;

/** NaN unless every size is known. */
function lengthOf(dimensions: readonly Dimension[]): number {
  return dimensions.reduce<number>(
    (product, size) => product * (typeof size === "number" ? size : Number.NaN),
    1,
  );
}

/** Collects the values of one initialiser, with the zeros that C would add. */
export class Initialiser {
  readonly values: number[] = [];
  /** The most bytes that a value needs, or that its hex digits spell out. */
  widest = 1;
  readonly #limit: number;
  /** The length of the last row at each depth of braces, to catch uneven rows of unknown size. */
  readonly #rowLengths: number[] = [];
  readonly #tokens: Tokens;
  readonly #names: Names;
  readonly #array: Declaration;

  constructor(tokens: Tokens, names: Names, array: Declaration) {
    this.#tokens = tokens;
    this.#names = names;
    this.#array = array;
    const { name, type, dimensions } = array;
    this.#limit = 2 ** (8 * (sizeOf(type) ?? 4));
    if (isOtherType(type) || dimensions.length > MAX_DIMENSIONS) {
      tokens.refuse(`${name} is not of 8, 16 or 32-bit integers; name an array that is`);
    }
    this.#readList(dimensions, array.isWrapped);
  }

  #readList(dimensions: readonly Dimension[], mayBeWrapped: boolean): void {
    const { values } = this;
    const tokens = this.#tokens;
    const { name } = this.#array;
    const start = values.length;
    const rowLength = lengthOf(dimensions.slice(1));
    if (dimensions.length === 0)
      tokens.refuse(`${name} is not an array of numbers; name one that is`);
    if (!tokens.accept("{")) this.#readText(dimensions);
    else {
      const isWrapped = mayBeWrapped && tokens.accept("{");
      if (dimensions.length === 1 && tokens.token.startsWith('"')) this.#readText(dimensions);
      while (!tokens.accept("}")) {
        const isRow = tokens.token === "{" || tokens.token.startsWith('"');
        if (isRow && (values.length - start) % rowLength > 0) {
          tokens.refuse(`${name} has braces for only some of a row; give each row its own`);
        }
        if (isRow) this.#readList(dimensions.slice(1), this.#array.isWrapped);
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
    if (found > length) {
      tokens.refuse(
        `${name} has ${found} values where its size allows ${length}; correct the size`,
      );
    }
    if (start + length > MAX_ELEMENTS) this.#tooLarge();
    while (values.length - start < length) values.push(0);
    this.#rowLengths[dimensions.length] ??= found;
    if (Number.isNaN(length) && this.#rowLengths[dimensions.length] !== found) {
      tokens.refuse(`the rows of ${name} differ in length; give their size as a number`);
    }
  }

  #readText(dimensions: readonly Dimension[]): void {
    const tokens = this.#tokens;
    if (dimensions.length > 1)
      tokens.refuse(`${this.#array.name} has braces for only some of a row; give each row its own`);
    while (tokens.token.startsWith('"'))
      for (const value of literalValues(tokens.next())) this.#add(value);
    if (dimensions[0] === "") this.#add(0);
  }

  #readNumber(): number {
    const words = this.#tokens.until(",", "}");
    const value = evaluate(words, this.#names);
    if (typeof value === "string") this.#unexpected(value || this.#tokens.token, "a number");
    const digits =
      (words.length === 1 && /^0x([\da-f]+)/i.exec(words[0])?.[1]) || Math.abs(value).toString(16);
    this.widest = Math.max(this.widest, Math.ceil(digits.length / 2));
    return value;
  }

  #add(value: number): void {
    // `~0x80` is below what a signed byte holds, and still a usual way to write one.
    if (value >= this.#limit || value < -this.#limit) {
      this.#tokens.refuse(
        `${value} does not fit an element of ${this.#array.name}; correct it or the type`,
      );
    }
    if (this.values.push(value) > MAX_ELEMENTS) this.#tooLarge();
  }

  #tooLarge(): never {
    this.#tokens.refuse(
      `${this.#array.name} is over the limit of ${MAX_ELEMENTS} values; split it`,
    );
  }

  #unexpected(token: string, wanted: string): never {
    const { name } = this.#array;
    if (token === "") this.#tokens.refuse(`the source ends inside ${name}; add the closing }`);
    const wayOut =
      isWord(token) && !token.startsWith("__") && sizeOf([token]) === undefined
        ? `give its value with ${option("define", `${token}=VALUE`)}`
        : "write plain numbers there";
    return this.#tokens.refuse(`${name} has ${quote(token)} where ${wanted} belongs; ${wayOut}`);
  }
}
