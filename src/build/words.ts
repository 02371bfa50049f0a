// A rule is quoted as in a shell, and no shell runs. Whatever a shell would do more than split and
// unquote is refused, so that a rule which is taken means the same in both.

import { fail } from "../io/error.js";
import { shellWord } from "../io/text.js";
import type { CommandLine } from "./toolbox.js";

/** Blanks, a bar, '...', "...", a backslash and what follows it, or any other character. */
const TOKEN = /[ \t\r\n]+|\|\|?|'[^']*'|"(?:[^"\\]|\\.)*"|\\\r\n|\\.|./gs;

const ONE_PIPELINE = "a rule is one pipeline; give the next command a rule of its own";
const NO_SHELL = "no shell runs to expand it; write the value out, or put it in single quotes";
const NO_GLOB = "no shell runs to match it; put the pattern in `from`, or name a folder";
const NO_END = "it is never closed; add another";

/** Why each character that a shell would act on is refused. */
const REFUSED: readonly [characters: string, reason: string][] = [
  [">", "no shell runs to redirect; write -o FILE"],
  ["<", "no shell runs to redirect; name the source in `from`, or write -i FILE"],
  [";&", ONE_PIPELINE],
  ["$`", NO_SHELL],
  ["*?[", NO_GLOB],
  ["()", "a shell would not take it as text; put it in quotes"],
  ["'\"", NO_END],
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
  return commands;
}

/** The line that has a shell run `commands` on `source`. */
export function joinPipeline(commands: readonly CommandLine[], source?: string): string {
  const lines = commands.map((words) => words.map(shellWord).join(" "));
  if (source !== undefined) lines[0] += ` < ${shellWord(source)}`;
  return lines.join(" | ");
}
