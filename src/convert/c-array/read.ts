import { FarbkitError } from "../../io/error.js";
import { quote } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import { type Declaration, declarations } from "./declarations.js";
import { constantValue, literalValues, Tokens } from "./tokens.js";

export const MAX_SOURCE_MIB = 16;
const MAX_ELEMENTS = 2 ** 23;
const MAX_DIMENSIONS = 8;

function refuse(tokens: Tokens, problem: string): never {
  throw new FarbkitError("read", `line ${tokens.line}: ${problem}`);
}

/** The size of an element, where the type says it on every compiler. */
function statedSize(type: string): number | undefined {
  if (/(\b|_)(u?char|byte|u?int8(_t)?|[us]8)\b/i.test(type)) return 1;
  if (/(\b|_)(u?short|word|u?int16(_t)?|[us]16)\b/i.test(type)) return 2;
  return /(\b|_)(dword|u?int32(_t)?|[us]32)\b/i.test(type) ? 4 : undefined;
}

/** Collects the values of one initialiser, with the zeros that C would add. */
class Initialiser {
  readonly values: number[] = [];
  /** The most bytes that a value needs, or that its hex digits spell out. */
  widest = 1;
  private readonly limit: number;
  /** The length of the last row at each depth of braces, to catch uneven rows of unknown size. */
  private readonly rowLengths: number[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly array: Declaration,
  ) {
    this.limit = 2 ** (8 * (statedSize(array.type) ?? 4));
    if (/int64|\b([us]64|long long|float|double)\b/.test(array.type)) {
      refuse(tokens, `${array.name} is not of 8, 16 or 32-bit integers; name an array that is`);
    }
    this.readList(array.dimensions.slice(0, MAX_DIMENSIONS));
  }

  private readList(dimensions: readonly number[]): void {
    const { tokens, values } = this;
    const { name } = this.array;
    const start = values.length;
    if (dimensions.length === 0)
      refuse(tokens, `${name} is not an array of numbers; name one that is`);
    if (tokens.accept("{")) {
      while (!tokens.accept("}")) {
        if (tokens.token === "{") this.readList(dimensions.slice(1));
        else if (tokens.token.startsWith('"')) this.readList(dimensions.slice(-1));
        else this.add(this.readNumber());
        if (tokens.token !== "}" && !tokens.accept(",")) this.unexpected("a comma or }");
      }
    }
    while (tokens.token.startsWith('"')) {
      for (const value of literalValues(tokens.token)) this.add(value);
      tokens.next();
    }
    const length = dimensions.reduce((product, size) => product * size);
    if (values.length - start > length) {
      refuse(
        tokens,
        `${name} has ${values.length - start} values where its size allows ${length}; correct the size`,
      );
    }
    if (start + length > MAX_ELEMENTS) this.tooLarge();
    while (values.length - start < length) values.push(0);
    this.rowLengths[dimensions.length] ??= values.length - start;
    if (Number.isNaN(length) && this.rowLengths[dimensions.length] !== values.length - start) {
      refuse(tokens, `the rows of ${name} differ in length; give their size as a number`);
    }
  }

  private readNumber(): number {
    const { tokens } = this;
    const sign = tokens.accept("-") ? -1 : 1;
    const value = sign * constantValue(tokens.token);
    if (Number.isNaN(value)) this.unexpected("a number");
    this.checkRange(value);
    const digits = /^0x([\da-f]+)/i.exec(tokens.next())?.[1] ?? Math.abs(value).toString(16);
    this.widest = Math.max(this.widest, Math.ceil(digits.length / 2));
    return value;
  }

  private add(value: number): void {
    this.checkRange(value);
    if (this.values.push(value) > MAX_ELEMENTS) this.tooLarge();
  }

  private checkRange(value: number): void {
    if (value < this.limit && value >= -this.limit / 2) return;
    refuse(
      this.tokens,
      `${value} does not fit an element of ${this.array.name}; correct it or the type`,
    );
  }

  private tooLarge(): never {
    refuse(this.tokens, `${this.array.name} is over the limit of ${MAX_ELEMENTS} values; split it`);
  }

  private unexpected(wanted: string): never {
    const { tokens, array } = this;
    if (tokens.token === "")
      refuse(tokens, `the source ends inside ${array.name}; add the closing }`);
    refuse(
      tokens,
      `${array.name} has ${quote(tokens.token)} where ${wanted} belongs; use plain numbers, or run the file through cc -E`,
    );
  }
}

/** Elements wider than a byte are stored low byte first, as on AVR, ARM and x86. */
function toBytes({ values, widest }: Initialiser, { name, type }: Declaration): Uint8Array {
  const size = statedSize(type) ?? (widest === 1 ? 1 : 4);
  if (widest === 2 && statedSize(type) === undefined) {
    throw new FarbkitError(
      "read",
      `the elements of ${name} could be 16 or 32 bits; declare it as uint16_t or uint32_t`,
    );
  }
  return new Uint8Array(values.length * size).map(
    (_, i) => values[Math.floor(i / size)] >> (8 * (i % size)),
  );
}

/** The bytes of the array `name` in C, C++ or XBM source. */
export function readCArray(source: Uint8Array, name: string): Uint8Array {
  const tokens = new Tokens(decodeText(source));
  const others = new Set<string>();
  let bytes: Uint8Array | undefined;
  let declared = false;
  for (const array of declarations(tokens)) {
    if (!array.hasValues) declared ||= array.name === name;
    else if (array.name !== name) others.add(array.name);
    else if (bytes)
      refuse(tokens, `${name} is defined again; remove one, or run the file through cc -E`);
    else bytes = toBytes(new Initialiser(tokens, array), array);
  }
  if (bytes) return bytes;
  if (declared)
    throw new FarbkitError(
      "read",
      `the input only declares ${name}; give the file that has its values`,
    );
  const wayOut =
    others.size > 0
      ? `it has ${[...others].join(", ")}`
      : "it has none, so check that it is C source";
  throw new FarbkitError("read", `the input has no array ${quote(name)}; ${wayOut}`);
}
