import { posix } from "node:path";
import { isFreeName } from "../io/c-source.js";
import { fail } from "../io/error.js";
import { alternatives, nearestNames, quote } from "../io/text.js";

/** A doubled brace, which stands for a single one, or a placeholder, closed or not. */
const BRACES = /\{\{|\}\}|\{[^{}]*\}?/g;

function identifier(name: string): string {
  const word = name.replace(/\W/gu, "_").replace(/^(?=\d)/, "_");
  return isFreeName(word) ? word : `${word}_`;
}

/** What each placeholder stands for, given the source's path. */
const VALUES = new Map<string, (path: string) => string>([
  ["{path}", (path) => path],
  ["{dir}", (path) => posix.dirname(path)],
  ["{name}", (path) => posix.parse(path).name],
  ["{id}", (path) => identifier(posix.parse(path).name)],
]);

function placeholdersIn(word: string): string[] {
  return (word.match(BRACES) ?? []).filter((found) => found !== "{{" && found !== "}}");
}

export function hasPlaceholder(word: string): boolean {
  return placeholdersIn(word).length > 0;
}

export function checkPlaceholders(word: string): void {
  const unknown = placeholdersIn(word).find((found) => !VALUES.has(found));
  if (unknown === undefined) return;
  const nearest = alternatives(nearestNames(unknown, [...VALUES.keys()]));
  fail(
    "usage",
    `unknown placeholder ${quote(unknown)} (nearest: ${nearest}); write {{ for a brace`,
  );
}

/** Puts the names of `source` into one word. */
export function fillIn(word: string, source = ""): string {
  if (!/[{}]/.test(word)) return word;
  const [flag] = /^(--[\w-]+=|-[a-z](?=\{))?/i.exec(word) ?? [""];
  const value = word.slice(flag.length);
  const filled = value.replace(BRACES, (found) => VALUES.get(found)?.(source) ?? found[0]);
  // A name that starts with a dash would be taken for a flag, or for standard output.
  return flag + (filled[0] === "-" && value[0] !== "-" ? `./${filled}` : filled);
}

/** Whether the `..` of a source would undo a folder that `word` names, as in `build/{dir}`. */
export function climbsOut(word: string, source = ""): boolean {
  return source.startsWith("../") && /\/\{(dir|path)\}/.test(word.replace(/^(\.\/)+/, ""));
}
