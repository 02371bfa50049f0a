// The text of a pipeline: its words, and the placeholders that a rule has in them.
//
// Words are split and unquoted as in a shell, but no shell runs. We refuse anything else that a
// shell would act on, so a pipeline that we accept means the same here as in a shell.

import { posix } from "node:path";
import { fail } from "../io/error.js";
import { identifierFor, isFreeBesideHeaders, isFreeName, isPythonName } from "../io/identifiers.js";
import { shellLine, shWord } from "../io/shell.js";
import { alternatives, nearestNames, quote } from "../io/text.js";

/** A command's name, and then its arguments. */
export type CommandLine = readonly string[];

/** Blanks, a bar, '...', "...", a backslash and what follows it, or any other character. */
const TOKEN = /[ \t\r\n]+|\|\|?|'[^']*'|"(?:[^"\\]|\\.)*"|\\\r\n|\\.|./gs;

const ONE_PIPELINE = "only | can join commands; give the next command a rule or a run of its own";
const NO_SHELL = "no shell runs to expand it; write the value out, or put it in single quotes";

/** Why each character that a shell would act on is refused. */
const REFUSED: readonly [characters: string, reason: string][] = [
  [">", "no shell runs to redirect; write -o FILE"],
  ["<", "no shell runs to redirect; write -i FILE, or name a rule's source in `from`"],
  [";&", ONE_PIPELINE],
  ["$`", NO_SHELL],
  [
    "*?[",
    "no shell runs to match it; quote it for -i, name a folder, or put it in a rule's `from`",
  ],
  ["()", "a shell would not take it as text; put it in quotes"],
  ["'\"", "it is never closed; add another"],
  ["\\", "nothing follows it; remove it"],
];

/** These are special only at the start of a word. */
const REFUSED_FIRST: typeof REFUSED = [
  ["#", "a shell would take it for a comment; put the word in quotes"],
  ["~", NO_SHELL],
];

function refuse(character: string, reason: string): never {
  fail("usage", `the pipeline has ${character}, and ${reason}`);
}

function unquote(token: string, isFirst: boolean): string {
  if (token.length === 1) {
    const refusal = [...REFUSED, ...(isFirst ? REFUSED_FIRST : [])].find(([characters]) =>
      characters.includes(token),
    );
    return refusal ? refuse(token, refusal[1]) : token;
  }
  if (token[0] === "'") return token.slice(1, -1);
  if (token[0] === "\\") return token.slice(1);
  return token.slice(1, -1).replace(/\\\r?\n|\\(["\\$`])|([$`])/g, (_, escaped, bare) => {
    return bare ? refuse(bare, NO_SHELL) : (escaped ?? "");
  });
}

/** The commands of a pipeline, each as its words. */
export function splitPipeline(text: string): CommandLine[] {
  if (text.includes("\0")) refuse("a zero byte", "no argument can hold one; remove it");
  const commands: string[][] = [[]];
  let isInWord = false;
  for (const [token] of text.matchAll(TOKEN)) {
    const words = commands[commands.length - 1];
    if (/^\\\r?\n$/.test(token)) continue;
    if (token === "||") refuse(token, ONE_PIPELINE);
    const isGap = /^[| \t\r\n]/.test(token);
    if (token === "|") commands.push([]);
    if (!isGap) words.push((isInWord ? words.pop() : "") + unquote(token, !isInWord));
    isInWord = !isGap;
  }
  if (commands.some((words) => words.length === 0)) {
    fail("usage", "a command is missing from the pipeline; write commands joined by |");
  }
  return commands.map((words) =>
    words[0] === "farbkit" && words.length > 1 ? words.slice(1) : words,
  );
}

/** As `shWord`, but with no backslash for an escape, since on Windows that separates folders. */
function windowsPipelineWord(word: string): string {
  if (/^[\w@%+=:,./\\-]+$/.test(word)) return word;
  return `'${word.replaceAll("'", `'"'"'`)}'`;
}

/** The shell command that runs `commands` with `source` as standard input. */
export function joinPipeline(
  commands: readonly CommandLine[],
  source: string | undefined,
  isWindows: boolean,
): string {
  const lines = commands.map((words) =>
    words.map(isWindows ? windowsPipelineWord : shWord).join(" "),
  );
  if (isWindows) {
    // PowerShell has no <, and its pipes carry only text.
    const input = source === undefined ? [] : ["-i", source];
    return shellLine(["farbkit", "run", ...input, lines.join(" | ")], true);
  }
  if (source !== undefined) lines[0] += ` < ${shWord(source)}`;
  return lines.join(" | ");
}

/** A doubled brace, which stands for a single one, or a placeholder, closed or not. */
const BRACES = /\{\{|\}\}|\{[^{}]*\}?/g;

/** The values of some placeholders, by their names without braces. */
export type Variables = Readonly<Record<string, string>>;

/** What the placeholders of one job are filled from. */
export interface Filling {
  readonly source?: string;
  /** What the rule's `match` found in the source. */
  readonly groups?: Variables;
  /** One combination of the values of the rule's `each`. */
  readonly each?: Variables;
}

/** What each placeholder stands for, given the source's path. */
const VALUES = new Map<string, (path: string) => string>([
  ["path", (path) => path],
  ["dir", (path) => posix.dirname(path)],
  ["name", (path) => posix.parse(path).name],
  ["id", (path) => identifierFor(posix.parse(path).name, isFreeName)],
]);

export const SOURCE_PLACEHOLDERS: readonly string[] = [...VALUES.keys()];

/** Each with its braces. */
export function placeholdersIn(word: string): string[] {
  return (word.match(BRACES) ?? []).filter((found) => found !== "{{" && found !== "}}");
}

export function hasPlaceholder(word: string): boolean {
  return placeholdersIn(word).length > 0;
}

/** `own` are the names that the rule defines. */
export function checkPlaceholders(word: string, own: readonly string[]): void {
  const known = [...SOURCE_PLACEHOLDERS, ...own].map((name) => `{${name}}`);
  const unknown = placeholdersIn(word).find((found) => !known.includes(found));
  if (unknown === undefined) return;
  const nearest = alternatives(nearestNames(unknown, known));
  fail(
    "usage",
    `unknown placeholder ${quote(unknown)} (nearest: ${nearest}); write {{ for a brace`,
  );
}

/** Replaces the placeholders in one word. Each value goes through `protect` first. */
export function fillIn(
  word: string,
  { source = "", groups = {}, each = {} }: Filling,
  protect = (value: string) => value,
): string {
  if (!/[{}]/.test(word)) return word;
  const [flag] = /^(--[\w-]+=|-[a-z](?=\{))?/i.exec(word) ?? [""];
  const value = word.slice(flag.length);
  const filled = value.replace(BRACES, (found) => {
    const name = found.slice(1, -1);
    const own = [groups, each].find((values) => Object.hasOwn(values, name));
    const text = own ? own[name] : VALUES.get(name)?.(source);
    return text === undefined ? found[0] : protect(text);
  });
  const name = /^\{(\w+)\}/.exec(value)?.[1] ?? "";
  const first = Object.hasOwn(each, name) ? each[name] : undefined;
  // A folder that is empty text must not make a path start at the root.
  if (filled[0] === "/" && !first && !source.startsWith("/") && name) return `${flag}.${filled}`;
  // A name that starts with a dash would be taken for a flag, or for standard output. A value
  // of `each` may be a negative number or a plane map, such as -01.
  const isMeant = value[0] === "-" || /^-\d/.test(first ?? "");
  return flag + (filled[0] === "-" && !isMeant ? `./${filled}` : filled);
}

/** The flags that take a name in a language, and the names that can stand there. */
const NAME_FLAGS = new Map([
  ["--to-c", isFreeBesideHeaders],
  ["--to-python", isPythonName],
]);

/**
 * Puts a `_` after a name that holds `{id}`, if it would be reserved in the language that it is for.
 * Doing so everywhere would rename arrays and files that programs already use, as `spr_in`.
 */
export function withLegalNames(words: CommandLine, filling: Filling): CommandLine {
  return words.map((word, i) => {
    if (!word.includes("{id}")) return word;
    const [, flag = words[i - 1], name] = /^(?:(--[\w-]+)=)?(.*)/s.exec(word) ?? [];
    const isFree = NAME_FLAGS.get(flag);
    if (!isFree) return word;
    const filled = fillIn(name, filling);
    return !isFree(filled) && isFree(`${filled}_`) ? `${word}_` : word;
  });
}

/** Whether `path` is what the output `template` would be for some source or input. */
export function fitsTemplate(path: string, template: string): boolean {
  const pattern = posix
    .normalize(template)
    .replace(/\{dir\}\/?|\{path\}|(\{name\}|\{id\}|%)|\{\w+\}|\{\{|\}\}|\W/g, (found, name) => {
      if (name) return "[^/]+";
      return /^\{\w/.test(found) ? ".*" : `\\${found[0]}`;
    });
  return new RegExp(`^${pattern}$`).test(path);
}

/** Whether a source's leading `..` would lead out of a folder that `word` names: `build/{dir}`. */
export function climbsOut(word: string, source = ""): boolean {
  return source.startsWith("../") && /\/\{(dir|path)\}/.test(word.replace(/^(\.\/)+/, ""));
}
