// A rule's own placeholders: the named groups of `match`, and the keys of `each`.

import { posix } from "node:path";
import { createContext, runInContext } from "node:vm";
import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { type Filling, fillIn, SOURCE_PLACEHOLDERS, type Variables } from "./pipeline.js";

/** The most jobs that `each` makes of one source. */
const MAX_COMBINATIONS = 4096;

/** An expression that nests its repeats can take years over one name. Others take microseconds. */
const MAX_MATCH_SECONDS = 2;

function checkName(name: string, taken: readonly string[]): void {
  if (!/^[A-Za-z_]\w*$/.test(name))
    fail("usage", `${quote(name)} cannot name a placeholder; use letters, digits and _`);
  if ([...SOURCE_PLACEHOLDERS, ...taken].includes(name))
    fail("usage", `there is already a placeholder {${name}}; choose another name`);
}

/** The names of an expression's groups. The empty alternative makes any expression match. */
export function groupsOf(match?: RegExp): string[] {
  return match ? Object.keys(new RegExp(`${match.source}|`).exec("")?.groups ?? {}) : [];
}

function compiled(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    const cause = String(error).replace(/^.*: /s, "").toLowerCase();
    const wayOut = text.includes("(?P<")
      ? "write a named group as (?<name>...)"
      : "write it as in JavaScript";
    fail("usage", `\`match\` is no regular expression (${cause}); ${wayOut}`);
  }
}

/** Checks the value of a rule's `match`. */
export function readMatch(value: unknown): RegExp {
  if (typeof value !== "string" || value === "")
    fail("usage", "`match` is empty, or is not text; give a regular expression in single quotes");
  const match = compiled(value);
  for (const name of groupsOf(match)) checkName(name, []);
  return match;
}

let sandbox: object | undefined;

/** As `match.exec`, but only a script can be stopped in the middle of that. */
function execInTime(match: RegExp, subject: string): RegExpExecArray | null {
  sandbox ??= createContext();
  try {
    return runInContext("match.exec(subject)", Object.assign(sandbox, { match, subject }), {
      timeout: MAX_MATCH_SECONDS * 1000,
    });
  } catch (error) {
    if (Object(error).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    fail(
      "usage",
      `\`match\` takes over ${MAX_MATCH_SECONDS} seconds for ${subject}; do not repeat what itself repeats, as (\\w+)+ does`,
    );
  }
}

/** The groups that `match` finds in a source. One that takes no part in the match is empty. */
export function matchedIn(source: string, match: RegExp): Variables {
  // As with a pattern that leaves files out, only an expression with a slash sees the folders.
  const subject = match.source.includes("/") ? source : posix.basename(source);
  const found =
    execInTime(match, subject) ??
    execInTime(match, subject.normalize()) ??
    fail(
      "usage",
      `\`match\` does not fit ${source}; rename that file, or leave it out of \`from\` with a !`,
    );
  return Object.fromEntries(Object.entries(found.groups ?? {}).map(([k, v = ""]) => [k, v]));
}

/** Refuses an `output` that leads up out of a folder only because of what `match` found. */
export function checkGroupsInPath(output: string, filling: Filling): void {
  if (!filling.groups) return;
  const stepsUp = (path: string): number => path.split("/").filter((name) => name === "..").length;
  const groups = Object.fromEntries(Object.keys(filling.groups).map((name) => [name, name]));
  const path = fillIn(output, filling);
  if (stepsUp(path) > stepsUp(fillIn(output, { ...filling, groups })))
    fail(
      "usage",
      `for ${filling.source}, ${output} would climb out to ${path}; rename that file, or narrow \`match\``,
    );
}

/** The plan knows a command's files from the flags in its rule, so no value may add a flag. */
export function checkNoFlagsIn(each: readonly Variables[], words: readonly string[]): void {
  for (const [name, value] of each.flatMap((values) => Object.entries(values))) {
    if (/^-(?!\d)/.test(value) && words.includes(`{${name}}`))
      fail(
        "usage",
        `{${name}} would be ${quote(value)}, and \`each\` cannot give a flag; write a rule for each flag`,
      );
  }
}

function textsOf(name: string, list: unknown): string[] {
  const isValue = (value: unknown): boolean =>
    Number.isInteger(value) || (typeof value === "string" && !value.includes("\0"));
  if (!Array.isArray(list) || list.length === 0 || !list.every(isValue))
    fail(
      "usage",
      `\`each\` has no list of values for ${name}; give whole numbers or quoted text, as in ${name} = [16, "1.5"]`,
    );
  const texts = list.map(String);
  if (new Set(texts).size < texts.length)
    fail("usage", `\`each\` has one value twice for ${name}; remove one`);
  return texts;
}

/** Checks a rule's `each`, and gives every combination of its values. `taken` are other names. */
export function readEach(table: object, taken: readonly string[]): Variables[] {
  let combinations: Variables[] = [{}];
  for (const [name, list] of Object.entries(table)) {
    checkName(name, taken);
    const texts = textsOf(name, list);
    if (combinations.length * texts.length > MAX_COMBINATIONS)
      fail(
        "usage",
        `\`each\` is over the limit of ${MAX_COMBINATIONS} combinations; make several rules of it`,
      );
    combinations = combinations.flatMap((some) => texts.map((text) => ({ ...some, [name]: text })));
  }
  return combinations;
}

/** What messages call a job: `sun.svg (px=16)`. `subject` is its source, or the place of its rule. */
export function jobName(subject: string, each: Variables): string {
  const values = Object.entries(each).map(([name, value]) => `${name}=${value}`);
  return values.length > 0 ? `${subject} (${values.join(", ")})` : subject;
}
