// Which characters a user asks for, and how messages name them.

import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { listItems, plural, quote } from "../io/text.js";
import { decodeText, isLatin1 } from "../io/text-file.js";
import { option } from "../io/wording.js";

/** LVGL numbers its glyphs in 16 bits, and keeps 0 for itself. No font file has more. */
export const MAX_GLYPHS = 65534;

/** Ranges may overlap, and cover codes that no font has, so this is well over `MAX_GLYPHS`. */
const MAX_REQUESTS = 2 ** 21;
const LAST_CODE = 0x10ffff;
const PRINTABLE_ASCII = "0x20-0x7e";

/** One character that is asked for. */
export interface Request {
  /** Its code in the font file. */
  readonly source: number;
  /** Its code in the output. */
  readonly code: number;
  /** The one font to take it from, counting from 0. Otherwise it comes from the first that has it. */
  readonly font?: number;
  /** How it was asked for: within a range, by its code, in a list of characters, or by use in a text. */
  readonly by: "range" | "code" | "list" | "text";
}

export interface CharacterOptions {
  readonly range?: string | readonly string[];
  readonly chars?: string | readonly string[];
  readonly charsFrom?: string | Uint8Array | readonly (string | Uint8Array)[];
}

export function codesOf(text: string): number[] {
  return Array.from(text, (character) => character.codePointAt(0) as number);
}

/** Whether it was given as a character, which is Unicode's, and not as a number. */
export function isByCharacter({ by }: Request): boolean {
  return by === "list" || by === "text";
}

/** Whether it is worth a warning if missing. Ranges often cover control codes and unassigned ones. */
export function isExpected({ source, by }: Request): boolean {
  return by !== "range" || !/[\p{Cc}\p{Cs}\p{Cn}]/u.test(String.fromCodePoint(source));
}

/** Whether a glyph for it ought to have ink. Unicode counts blank Braille as a symbol. */
export function isVisible(code: number): boolean {
  return /(?![\p{DI}\u2800])[\p{L}\p{N}\p{P}\p{S}\p{Co}]/u.test(String.fromCodePoint(code));
}

function unicodeName(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** `U+00B5 (µ)`, or just the code if the character cannot be shown alone. */
export function describeCharacter(code: number): string {
  const character = String.fromCodePoint(code);
  return unicodeName(code) + (/[\p{L}\p{N}\p{P}\p{S}]/u.test(character) ? ` (${character})` : "");
}

/** Names characters in one line of a message. A long run of codes is named by its ends. */
export function describeCharacters(codes: readonly number[]): string {
  const mostNames = 20;
  const sorted = [...new Set(codes)].sort((a, b) => a - b);
  const names: string[] = [];
  let at = 0;
  while (at < sorted.length && names.length < mostNames) {
    let last = at;
    while (sorted[last + 1] === sorted[last] + 1) last++;
    if (last - at < 4) last = at;
    const end = last > at ? ` to ${describeCharacter(sorted[last])}` : "";
    names.push(describeCharacter(sorted[at]) + end);
    at = last + 1;
  }
  return names.join(", ") + (at < sorted.length ? ` and ${sorted.length - at} more` : "");
}

const CODE = String.raw`\s*((?:0x|u\+)[\da-f]+|\d+)\s*`;
const RANGE = new RegExp(`^${CODE}(?:-${CODE})?(?:=>?${CODE})?$`, "i");

/** The characters of one value of `range`, which is `[FONT:]FIRST[-LAST][=CODE],...`. */
function* parseRanges(text: string, fontCount: number): Generator<Request> {
  const refuse = (problem: string): never =>
    fail("usage", `${option("range")} is ${quote(text)}${problem}`);
  const [, number, list] = /^(?:\s*(\d+):)?(.*)$/s.exec(text) as RegExpExecArray;
  const font = number === undefined ? undefined : Number(number) - 1;
  if (font !== undefined && !(font >= 0 && font < fontCount)) {
    refuse(
      `, but the input is ${plural(fontCount, "font")}; count them from 1, or write a range as FIRST-LAST`,
    );
  }
  for (const item of listItems(list)) {
    const words = RANGE.exec(item) ?? refuse("; give codes and ranges, such as 0x20-0x7e,0xb0");
    const [first, last = first, target = first] = words
      .slice(1)
      .map((word) => (word ? Number(word.replace(/^u\+/i, "0x")) : undefined)) as number[];
    if (last < first) refuse(", which runs backwards; put the lower code first");
    if (Math.max(last, target + last - first) > LAST_CODE)
      refuse(`, which passes the end of Unicode; give codes up to ${unicodeName(LAST_CODE)}`);
    for (let i = 0; i <= last - first; i++)
      yield { source: first + i, code: target + i, font, by: last > first ? "range" : "code" };
  }
}

/** The text of the file `name`. To guess at GBK or Windows-1252 would give the wrong characters. */
export function unicodeText(bytes: Uint8Array, name: string): string {
  const text = isLatin1(bytes) ? undefined : decodeText(bytes);
  if (text === undefined || text.includes("\0"))
    fail("read", `${name} is not text in UTF-8 or UTF-16; save it as UTF-8`);
  return text;
}

/** As JSON, C, Python, JavaScript, Lua and Rust spell a character. */
const ESCAPE = /\\(?:\\|u([\da-fA-F]{4})|U([\da-fA-F]{8})|u\{([\da-fA-F]{1,6})\})/g;

function unescaped(text: string): string {
  return text.replace(ESCAPE, (sequence, short?: string, long?: string, braced?: string) => {
    const code = Number.parseInt(short ?? long ?? braced ?? "", 16);
    return code <= LAST_CODE ? String.fromCodePoint(code) : sequence;
  });
}

/** The characters of some files, in the order of their first use. Files that repeat none are a list. */
function requestsOfFiles(files: readonly (string | Uint8Array)[]): Request[] {
  const name = `the file of ${option("charsFrom")}`;
  const texts = files.map((file) =>
    typeof file === "string" ? file : unicodeText(checkBytes(option("charsFrom"), file), name),
  );
  const uses = new Map<string, number>();
  for (const text of texts)
    for (const character of unescaped(text)) uses.set(character, (uses.get(character) ?? 0) + 1);
  // What looks like an escape may also be shown as it stands.
  for (const text of texts)
    for (const character of text) uses.set(character, uses.get(character) ?? 1);
  const shown = [...uses].filter(([character]) => !/[\p{Cc}\p{Cs}\ufeff]/u.test(character));
  const by = shown.every(([, count]) => count === 1) ? "list" : "text";
  return shown.map(([character]) => {
    const [code] = codesOf(character);
    return { source: code, code, by };
  });
}

function listOf<Item>(value: Item | readonly Item[] | undefined): readonly Item[] {
  return Array.isArray(value) ? value : value === undefined ? [] : [value as Item];
}

/** The characters in the order of a sheet's cells: the ranges, `chars`, and then those of the files. */
export function requestsOf(options: CharacterOptions, fontCount: number): Request[] {
  const { chars, charsFrom } = options;
  const isDefault = [options.range, chars, charsFrom].every((value) => value === undefined);
  const requests: Request[] = [];
  for (const text of listOf(isDefault ? PRINTABLE_ASCII : options.range)) {
    for (const request of parseRanges(String(text), fontCount)) {
      if (requests.push(request) > MAX_REQUESTS)
        fail("memory", `the ranges hold over ${MAX_REQUESTS} codes; give each range once`);
    }
  }
  const typed = listOf(chars).join("");
  for (const code of codesOf(typed.replace(/[\r\n]/g, "")))
    requests.push({ source: code, code, by: "list" });
  for (const request of requestsOfFiles(listOf(charsFrom))) requests.push(request);
  if (requests.length === 0) {
    const empty = option(charsFrom === undefined ? "chars" : "charsFrom");
    fail("usage", `${empty} gives no characters; give some, or leave it out for printable ASCII`);
  }
  return requests;
}
