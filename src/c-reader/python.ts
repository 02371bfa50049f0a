import { utf8 } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { nextMatch } from "./tokens.js";

/** Blanks, a comment, a bytes literal, a word or number, or any other character. */
const TOKEN =
  /(?:[ \t]|\\\n)+|#.*|[bB](?:'(?:\\[\s\S]|[^'\\\n])*'|"(?:\\[\s\S]|[^"\\\n])*")|\w+|[\s\S]/y;
const DOCSTRING = /^[ \t]*[rR]?("""|''')[\s\S]*?\1/gm;
/** A statement that assigns to a name or to a part of it, or calls one of its methods. */
const CHANGE = /^[ \t]*(\w+)[ \t]*(?:(?:\[.*\][ \t]*)?[-+*|&^]?=(?!=)|\.\w+\()/gm;
const WRAPPERS = /^(bytes|bytearray|memoryview)$/;

// biome-ignore format: a table
const ESCAPES: Readonly<Record<string, number[]>> = {
  a: [7], b: [8], t: [9], n: [10], v: [11], f: [12], r: [13], '"': [34], "'": [39], "\\": [92], "\n": [],
};

/** Unlike C's, Python's `\x` takes just two digits, and an unknown escape keeps its backslash. */
function literalBytes(literal: string): number[] {
  const pieces = literal.slice(2, -1).matchAll(/\\(?:x([\da-fA-F]{2})|([0-7]{1,3})|(.))|(.)/gs);
  return [...pieces].flatMap(([whole, hex, octal, escaped]) => {
    if (hex || octal) return Number.parseInt(hex ?? octal, hex ? 16 : 8) & 255;
    return ESCAPES[escaped] ?? [...utf8(whole)];
  });
}

/** The bytes that Python source gives to `name`, or undefined if it has no such line. */
export function readPythonBytes(text: string, name: string): Uint8Array | undefined {
  const source = text.replace(DOCSTRING, (words) => words.replace(/[^\n]+/g, ""));
  const lines = source.matchAll(
    /^[ \t]*(\w+)[ \t]*(?::[ \t]*\w+[ \t]*)?=(?=[\s\\(]*(?:bytes\b|bytearray\b|memoryview\b|[bB]['"]|\[))/gm,
  );
  const [start, again] = [...lines].filter((line) => line[1] === name);
  if (!start) return undefined;
  const refuse = (at: number, problem: string): never =>
    fail("read", `line ${source.slice(0, at).split("\n").length}: ${name} ${problem}`);
  if (again) refuse(again.index, "is defined again; remove one");
  const change = [...source.matchAll(CHANGE)].find(
    (line) => line[1] === name && line.index > start.index,
  );
  if (change)
    refuse(change.index, "is changed after it is defined; write all its bytes in one place");

  const values: number[] = [];
  const pattern = new RegExp(TOKEN);
  pattern.lastIndex = start.index + start[0].length;
  let [depth, isList] = [0, false];
  for (
    let match = nextMatch(pattern, source);
    match && (depth > 0 || !/^[\n;]$/.test(match[0]));
    match = nextMatch(pattern, source)
  ) {
    const [token] = match;
    const number = /^\d/.test(token) ? Number(token.replaceAll("_", "")) : Number.NaN;
    depth += Number(/^[([]$/.test(token)) - Number(/^[)\]]$/.test(token));
    isList ||= token === "[" || token === ",";
    if (/^[bB]['"]/.test(token)) for (const byte of literalBytes(token)) values.push(byte);
    else if (number < 256 && Number.isInteger(number)) values.push(number);
    else if (!/^([\s#\\]|[()[\],]$)/.test(token) && !WRAPPERS.test(token)) {
      refuse(
        match.index,
        `has ${quote(token)} where a byte belongs; use bytes literals, or a list of numbers`,
      );
    }
    // `bytearray(8)` is eight zeros, and `b"ab"[0]` a part.
    const isIndex = token === "[" && values.length > 0;
    if (
      isIndex ||
      (!Number.isNaN(number) &&
        !isList &&
        !/^\s*,/.test(source.slice(pattern.lastIndex, pattern.lastIndex + 80)))
    ) {
      refuse(match.index, "is not written out; use bytes literals, or a list of numbers");
    }
  }
  if (depth > 0) refuse(start.index, "is never closed; add the last bracket");
  return Uint8Array.from(values);
}
