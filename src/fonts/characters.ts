// Which characters a user asks for, and how messages name them.

import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { plural, quote } from "../io/text.js";
import { decodeText, isLatin1 } from "../io/text-file.js";
import { option, type Warn } from "../io/wording.js";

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
  /** How it was asked for: within a range, by its code alone, or by being in some text. */
  readonly by: "range" | "code" | "text";
}

export interface CharacterOptions {
  readonly range?: string | readonly string[];
  readonly chars?: string | readonly string[];
  readonly charsFrom?: string | Uint8Array | readonly (string | Uint8Array)[];
}

export function codesOf(text: string): number[] {
  return Array.from(text, (character) => character.codePointAt(0) as number);
}

/** Whether it is worth a warning if missing. Ranges often cover control codes and unassigned ones. */
export function isExpected({ source, by }: Request): boolean {
  return by !== "range" || !/[\p{Cc}\p{Cs}\p{Cn}]/u.test(String.fromCodePoint(source));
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
  for (const item of list.split(",")) {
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

/** Each character that a text file uses. JSON and C may spell one as `\u4e2d`. */
function charactersUsed(file: string | Uint8Array, warn: Warn): number[] {
  const bytes = typeof file === "string" ? undefined : checkBytes(option("charsFrom"), file);
  if (bytes && isLatin1(bytes))
    warn(`the text of ${option("charsFrom")} is not Unicode, so it is read as Latin-1`);
  const text = bytes ? decodeText(bytes) : String(file);
  const escaped = text.replace(/\\(?:\\|u([\da-fA-F]{4}))/g, (sequence, digits?: string) =>
    digits ? String.fromCharCode(Number.parseInt(digits, 16)) : sequence,
  );
  const used = new Set(text);
  for (const character of escaped) used.add(character);
  return codesOf(
    [...used].filter((character) => !/[\p{Cc}\p{Cs}\ufeff]/u.test(character)).join(""),
  );
}

function listOf<Item>(value: Item | readonly Item[] | undefined): readonly Item[] {
  return Array.isArray(value) ? value : value === undefined ? [] : [value as Item];
}

/** The characters in the order of a sheet's cells: the ranges, `chars`, and then those of the files. */
export function requestsOf(options: CharacterOptions, fontCount: number, warn: Warn): Request[] {
  const { chars, charsFrom } = options;
  const isDefault = [options.range, chars, charsFrom].every((value) => value === undefined);
  const requests: Request[] = [];
  for (const text of listOf(isDefault ? PRINTABLE_ASCII : options.range)) {
    for (const request of parseRanges(String(text), fontCount)) {
      if (requests.push(request) > MAX_REQUESTS)
        fail("memory", `the ranges hold over ${MAX_REQUESTS} codes; give each range once`);
    }
  }
  const used = new Set(listOf(charsFrom).flatMap((file) => charactersUsed(file, warn)));
  const typed = codesOf(
    listOf(chars)
      .join("")
      .replace(/[\r\n]/g, ""),
  );
  for (const code of [...typed, ...[...used].sort((a, b) => a - b)])
    requests.push({ source: code, code, by: "text" });
  if (requests.length === 0) {
    const empty = option(charsFrom === undefined ? "chars" : "charsFrom");
    fail("usage", `${empty} gives no characters; give some, or leave it out for printable ASCII`);
  }
  return requests;
}
