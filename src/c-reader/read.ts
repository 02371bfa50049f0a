// Gives the bytes that a compiler would, and says so where the source alone does not settle them.

import { bigEndianMacro } from "../io/c-source.js";
import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { decodeText, isLatin1 } from "../io/text-file.js";
import { option, type Warn } from "../io/wording.js";
import { type Declaration, Declarations } from "./declarations.js";
import { Initialiser } from "./initialiser.js";
import { Preprocessor } from "./preprocessor.js";
import { readPythonBytes } from "./python.js";
import { isWord, Tokens } from "./tokens.js";

export const MAX_SOURCE_MIB = 16;

export interface SourceOptions {
  /** As for `cc -D`. */
  readonly define: readonly string[];
  /** The bytes are for a format that has its words high byte first. */
  readonly expectsBigEndian?: boolean;
  readonly warn: Warn;
}

/** How many of the source's other arrays a message names. */
const MAX_LISTED = 200;

/** Checks macros that a caller gave. */
export function checkDefines(define: readonly string[] = []): readonly string[] {
  const isMacro = (text: string): boolean => /^[A-Za-z_]\w*(\([\w,. ]*\))?(=|$)/.test(text);
  if (Array.isArray(define) && define.every(isMacro)) return define;
  fail("usage", `${option("define")} is not a list of macros; give each as NAME or NAME=VALUE`);
}

/** Words are stored low byte first, as on AVR, ARM and x86, unless the source's macro says otherwise. */
function toBytes(
  { values, widest, unportable, guessedType }: Initialiser,
  { name, type, dimensions }: Declaration,
  isBigEndian: boolean | undefined,
  { expectsBigEndian, warn }: SourceOptions,
): Uint8Array {
  const bits = type.size === "bool" ? 8 : type.size === "long" ? 32 : type.size;
  const isStated = typeof bits === "number";
  const size = isStated ? bits / 8 : widest === 1 ? 1 : 4;
  if (!isStated && widest === 2)
    fail(
      "read",
      `the elements of ${name} could be 16 or 32 bits; declare it as uint16_t or uint32_t`,
    );
  // Only an int of 32 bits holds such wide values, but a header's type may have 24, as CRGB does.
  if (!isStated && (size === 1 || type.size !== "int")) {
    warn(
      `the type of ${name} does not tell its size, so each value is taken as ${size === 1 ? "a byte" : "32 bits"}; declare it as uint8_t, uint16_t or uint32_t`,
    );
  }
  const unknown = dimensions.find((dimension) => typeof dimension === "string" && dimension !== "");
  if (unknown !== undefined) {
    warn(
      `the size of ${name} depends on ${quote(String(unknown))}, so no zeros are added to its values; give that with ${option("define")}`,
    );
  }
  if (unportable !== undefined) {
    warn(
      `compilers differ on ${quote(unportable)} in ${name}, so int and long are taken as 32 bits, and char as signed; write a plain number there`,
    );
  }
  if (guessedType !== undefined) {
    warn(
      `${name} has (${guessedType}), which is taken as a cast, as no header is read; give that type or value with ${option("define", `${guessedType}=VALUE`)}`,
    );
  }
  if (size > 1 && expectsBigEndian && isBigEndian === undefined) {
    warn(
      `the words of ${name} are read low byte first, but this format is high byte first; settle it with ${option("define", `${bigEndianMacro(name)}=1`)}, or =0`,
    );
  }
  const flip = isBigEndian ? size - 1 : 0;
  const bytes = new Uint8Array(values.length * size);
  for (let i = 0; i < bytes.length; i++)
    bytes[i ^ flip] = values[Math.floor(i / size)] >> (8 * (i % size));
  return bytes;
}

/** After `extern char a[4];`, the definition `char a[] = {1};` has four elements. */
function withDeclaredSize(array: Declaration, declared: Declaration | undefined): Declaration {
  const [size, ...inner] = array.dimensions;
  const length = declared?.dimensions[0];
  if (size !== "" || typeof length !== "number") return array;
  return { ...array, dimensions: [length, ...inner] };
}

/** The source as a compiler sees it, and then whole: a font is often under an #if that is off. */
function* readings(text: string, define: readonly string[]): Generator<Preprocessor> {
  yield new Preprocessor(text, define, false);
  if (text.includes("#")) yield new Preprocessor(text, define, true);
}

/** The bytes of the array `name` in C, C++, XBM or Python source. */
export function readCArray(file: Uint8Array, name: string, options: SourceOptions): Uint8Array {
  const text = decodeText(file);
  let bytes = readPythonBytes(text, name);
  if (bytes) return bytes;
  const others = new Set<string>();
  let declared: Declaration | undefined;
  for (const source of readings(text, options.define)) {
    const declarations = new Declarations(source, isLatin1(file));
    for (const array of declarations.arrays()) {
      if (array.name !== name) {
        if (array.hasValues) others.add(array.name);
      } else if (!array.hasValues) declared = array;
      else {
        const again = `${name} is defined again; remove one, or choose with ${option("define")}`;
        if (bytes) declarations.tokens.refuse(again);
        const isBigEndian = source.isSet(bigEndianMacro(name));
        // Where every branch is taken, the declaration may be from another one.
        const sized = source.takesEveryBranch ? array : withDeclaredSize(array, declared);
        bytes = toBytes(new Initialiser(declarations, sized), sized, isBigEndian, options);
        source.reportDoubt(name, options.warn);
      }
    }
    if (bytes) return bytes;
  }
  if (declared) fail("read", `the input only declares ${name}; give the file that has its values`);
  const listed =
    [...others].slice(0, MAX_LISTED).join(", ") || "none, so check that it is C source";
  const more = others.size > MAX_LISTED ? ` and ${others.size - MAX_LISTED} more` : "";
  fail("read", `the input has no array ${quote(name)}; it has ${listed}${more}`);
}

/** Whether a compiler would see a definition of the array `name`, with these macros. */
export function compilesArray(file: Uint8Array, name: string, define: readonly string[]): boolean {
  const source = new Preprocessor(decodeText(file), define, false);
  for (const array of new Declarations(source, isLatin1(file)).arrays())
    if (array.name === name && array.hasValues) return true;
  return false;
}

/** The tokens of each field's value, under the last part of its name: `w` for `.header.w`. */
export type Fields = Map<string, readonly string[]>;

/** `order` has the fields that values take if they name none. Those of inner structures are in it. */
function readFields(
  tokens: Tokens,
  name: string,
  order: string[],
  fields: Fields = new Map(),
  depth = 0,
): Fields {
  while (!tokens.accept("}")) {
    let field: string | undefined;
    while (tokens.accept(".")) field = tokens.next();
    // After a field that is named, the order no longer holds.
    if (field !== undefined) order.length = 0;
    if (field === undefined ? order.length === 0 : !tokens.accept("="))
      tokens.refuse(
        `${name} has a value that does not name its field; write each as .field = value`,
      );
    if (depth < 2 && tokens.accept("{")) readFields(tokens, name, order, fields, depth + 1);
    else fields.set(field ?? order.shift() ?? "", tokens.until(",", "}"));
    tokens.accept(",");
  }
  return fields;
}

/** The structures that C source defines, by name. `types` has the order of each type's fields, if known. */
export function readCStructures(
  file: Uint8Array,
  types: ReadonlyMap<string, readonly string[]>,
  options: SourceOptions,
): Map<string, Fields> {
  const found = new Map<string, Fields>();
  for (const source of readings(decodeText(file), options.define)) {
    for (const tokens: Tokens = new Tokens(source); tokens.token !== ""; ) {
      const order = types.get(tokens.next());
      if (!order) continue;
      source.startStatement();
      let name = "";
      while (isWord(tokens.token)) name = tokens.next();
      if (name === "" || !tokens.accept("=") || !tokens.accept("{")) continue;
      if (found.has(name)) tokens.refuse(`${name} is defined again; remove one`);
      found.set(name, readFields(tokens, name, [...order]));
      source.reportDoubt(name, options.warn);
    }
    if (found.size > 0) break;
  }
  return found;
}
