// Gives the bytes that a compiler would, and says so where the source alone does not settle them.

import { bigEndianMacro } from "../io/c-source.js";
import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { decodeText } from "../io/text-file.js";
import { option, type Warn } from "../io/wording.js";
import { type Declaration, Declarations } from "./declarations.js";
import { Initialiser } from "./initialiser.js";
import { Preprocessor } from "./preprocessor.js";
import { readPythonBytes } from "./python.js";
import { Tokens } from "./tokens.js";
import { sizeOf } from "./values.js";

export const MAX_SOURCE_MIB = 16;

export interface SourceOptions {
  /** As for `cc -D`. */
  readonly define: readonly string[];
  /** The source is likely to be for a processor that stores words high byte first. */
  readonly expectsBigEndian?: boolean;
  readonly warn: Warn;
}

/** Checks macros that a caller gave. */
export function checkDefines(define: readonly string[] = []): readonly string[] {
  const isMacro = (text: string): boolean => /^[A-Za-z_]\w*(\([\w, ]*\))?(=|$)/.test(text);
  if (Array.isArray(define) && define.every(isMacro)) return define;
  fail("usage", `${option("define")} is not a list of macros; give each as NAME or NAME=VALUE`);
}

/** Words are stored low byte first, as on AVR, ARM and x86, unless the macro for their `order` is set. */
function toBytes(
  { values, widest }: Initialiser,
  { name, type, dimensions }: Declaration,
  order: string | undefined,
  { expectsBigEndian, warn }: SourceOptions,
): Uint8Array {
  const stated = sizeOf(type);
  const size = stated ?? (widest === 1 && !type.includes("long") ? 1 : 4);
  if (stated === undefined && widest === 2 && !type.includes("long")) {
    fail(
      "read",
      `the elements of ${name} could be 16 or 32 bits; declare it as uint16_t or uint32_t`,
    );
  }
  if (stated === undefined && size === 1) {
    warn(
      `the type of ${name} does not tell its size, so each value is taken as a byte; declare it as uint8_t or uint16_t`,
    );
  }
  const unknown = dimensions.find((dimension) => typeof dimension === "string" && dimension !== "");
  if (unknown !== undefined) {
    warn(
      `the size of ${name} depends on ${quote(String(unknown))}, so no zeros are added to its values; give that with ${option("define")}`,
    );
  }
  if (size > 1 && expectsBigEndian && order === undefined) {
    const macro = bigEndianMacro(name);
    warn(
      `the words of ${name} are read low byte first, which this machine's compiler would not do; settle it with ${option("define", `${macro}=1`)}, or =0`,
    );
  }
  const bigEndian = order !== undefined && order !== "0";
  return new Uint8Array(values.length * size).map(
    (_, i) => values[Math.floor(i / size)] >> (8 * (bigEndian ? size - 1 - (i % size) : i % size)),
  );
}

interface Search {
  bytes?: Uint8Array;
  isDeclared?: boolean;
  readonly others: Set<string>;
}

function search(source: Preprocessor, name: string, options: SourceOptions): Search {
  const tokens = new Tokens(source);
  source.startStatement();
  const declarations = new Declarations(tokens, source);
  const found: Search = { others: new Set() };
  for (const array of declarations.arrays()) {
    if (!array.hasValues) found.isDeclared ||= array.name === name;
    else if (array.name !== name) found.others.add(array.name);
    else {
      if (found.bytes)
        tokens.refuse(`${name} is defined again; remove one, or choose with ${option("define")}`);
      const around = source.doubtAround;
      const order = source.macro(bigEndianMacro(name));
      const values = new Initialiser(tokens, declarations, array);
      found.bytes = toBytes(values, array, order, options);
      source.reportDoubts(name, around, options.warn);
    }
  }
  return found;
}

/** The bytes of the array `name` in C, C++, XBM or Python source. */
export function readCArray(source: Uint8Array, name: string, options: SourceOptions): Uint8Array {
  const text = decodeText(source);
  const inPython = readPythonBytes(text, name);
  if (inPython) return inPython;
  // A font is often defined once, under an #if that only a build would turn on.
  const { bytes } = search(new Preprocessor(text, options.define, false), name, options);
  const anywhere: Search = bytes
    ? { bytes, others: new Set() }
    : search(new Preprocessor(text, options.define, true), name, options);
  if (anywhere.bytes) return anywhere.bytes;
  if (anywhere.isDeclared)
    fail("read", `the input only declares ${name}; give the file that has its values`);
  const { others } = anywhere;
  const wayOut =
    others.size > 0
      ? `it has ${[...others].join(", ")}`
      : "it has none, so check that it is C source";
  fail("read", `the input has no array ${quote(name)}; ${wayOut}`);
}
