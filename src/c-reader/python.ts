import { utf8 } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { closingQuote, lineAt } from "./tokens.js";

/** Blanks, a comment, the start of a bytes literal, a word or number, or any other character. */
const TOKEN = /[ \t]+|\\\n|#.*|[bB]['"]|\w+|[\s\S]/y;
const DOCSTRING = /^[ \t]*[rR]?("""|''')[\s\S]*?\1/gm;
/** No line of Python starts like this, and a comment in C may quote Python. */
const C_COMMENT = /^[ \t]*\/\*[\s\S]*?(?:\*\/|(?![\s\S]))/gm;
/** What follows a name that is given bytes. */
const DEFINITION =
  /[ \t]*(?::[ \t]*\w+[ \t]*)?=(?=[\s\\(]*(?:(?:bytes|bytearray|memoryview)\b|[bB]['"]|\[))/;
/** What follows a name when it or a part of it is assigned to, or one of its methods is called. */
const CHANGE = /[ \t]*(?:(?:\[.*\][ \t]*)?[-+*|&^]?=(?!=)|\.\w+\()/;
const WRAPPERS = /^(bytes|bytearray|memoryview)$/;
const WAY_OUT = "use bytes literals, or a list of numbers";

// biome-ignore format: a table
const ESCAPES: Readonly<Record<string, number[]>> = {
  a: [7], b: [8], t: [9], n: [10], v: [11], f: [12], r: [13], '"': [34], "'": [39], "\\": [92], "\n": [],
};

/** Unlike C's, Python's `\x` takes just two digits, and an unknown escape keeps its backslash. */
function* literalBytes(inside: string): Generator<number> {
  const pieces = inside.matchAll(/\\(?:x([\da-fA-F]{2})|([0-7]{1,3})|(.))|[^\\]+/gs);
  for (const [whole, hex, octal, escaped] of pieces) {
    if (hex || octal) yield Number.parseInt(hex ?? octal, hex ? 16 : 8);
    else yield* ESCAPES[escaped] ?? utf8(whole);
  }
}

/** The bytes that Python source gives to `name`, or undefined if it has no such line. */
export function readPythonBytes(text: string, name: string): Uint8Array | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const emptyLines = (lines: string): string => lines.replace(/[^\n]+/g, "");
  const source = text.replace(DOCSTRING, emptyLines).replace(C_COMMENT, emptyLines);
  const linesWith = (rest: RegExp): IterableIterator<RegExpExecArray> =>
    source.matchAll(new RegExp(`^[ \\t]*${name}${rest.source}`, "gm"));
  const [start, again] = linesWith(DEFINITION);
  if (!start) return undefined;
  const refuse = (at: number, problem: string): never =>
    fail("read", `line ${lineAt(source, at)}: ${name} ${problem}`);
  if (again) refuse(again.index, "is defined again; remove one");
  for (const { index } of linesWith(CHANGE))
    if (index > start.index)
      refuse(index, "is changed after it is defined; write all its bytes in one place");

  // No character gives more than three bytes.
  const bytes = new Uint8Array(3 * source.length);
  let [length, depth, isList] = [0, 0, false];
  TOKEN.lastIndex = start.index + start[0].length;
  for (let match = TOKEN.exec(source); match; match = TOKEN.exec(source)) {
    const [token, at] = [match[0], match.index];
    if (depth <= 0 && /^[\n;]$/.test(token)) break;
    const number = /^\d/.test(token) ? Number(token.replaceAll("_", "")) : Number.NaN;
    depth += Number(token === "(" || token === "[") - Number(token === ")" || token === "]");
    isList ||= token === "[" || token === ",";
    if (/^[bB]['"]/.test(token)) {
      const end = closingQuote(source, at + 1);
      if (source[end] !== token[1]) refuse(at, "has a literal that is never closed; add its quote");
      for (const byte of literalBytes(source.slice(at + 2, end))) bytes[length++] = byte;
      TOKEN.lastIndex = end + 1;
    } else if (number < 256 && Number.isInteger(number)) bytes[length++] = number;
    else if (!/^([\s#\\]|[()[\],]$)/.test(token) && !WRAPPERS.test(token))
      refuse(at, `has ${quote(token)} where a byte belongs; ${WAY_OUT}`);
    // `bytearray(8)` is eight zeros, and `b"ab"[0]` a part.
    const isCount = number >= 0 && !isList && !/^\s*,/.test(source.slice(TOKEN.lastIndex));
    if (isCount || (token === "[" && length > 0)) refuse(at, `is not written out; ${WAY_OUT}`);
  }
  if (depth > 0) refuse(start.index, "is never closed; add the last bracket");
  return bytes.slice(0, length);
}
