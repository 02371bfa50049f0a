// Reads a manifest, and checks its rules.

import { parse, TomlError } from "smol-toml";
import { fail, failAt } from "../io/error.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
import { decodeText } from "../io/text-file.js";
import { pathsWithTomlEscapes, separatorMessage } from "./backslashes.js";
import type { CommandInfo, CommandRunner } from "./job.js";
import {
  type CommandLine,
  checkPlaceholders,
  placeholdersIn,
  splitPipeline,
  type Variables,
} from "./pipeline.js";
import { checkNoFlagsIn, groupsOf, readEach, readMatch } from "./variables.js";

const RULE_KEYS = ["from", "match", "each", "run"] as const;
type RuleKey = (typeof RULE_KEYS)[number];

/** A rule as the user wrote it. */
interface RuleText {
  /** Patterns for the sources. Without them, the rule runs once. */
  readonly from?: readonly string[];
  /** Every source must fit this. Its named groups are placeholders. */
  readonly match?: RegExp;
  /** Each source has a job for each of these. */
  readonly each?: readonly Variables[];
  readonly run: string;
  /** Where one of the rule's keys is, for a message: `farbkit.toml:3`. */
  place(key: RuleKey): string;
}

/** A rule whose pipeline has been checked. Its commands still have their placeholders. */
export interface BuildRule extends RuleText {
  readonly commands: readonly (CommandInfo & { readonly words: CommandLine })[];
}

/** The keys and array indices that lead to a value. */
type TomlPath = readonly (string | number)[];

function has(value: unknown, [key, ...rest]: TomlPath): boolean {
  if (key === undefined) return value !== undefined;
  return typeof value === "object" && value !== null && has(Reflect.get(value, key), rest);
}

function parseToml(text: string, name: string): Record<string, unknown> {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const wayOut = /escape/.test(cause)
      ? "write / in paths, or put the text in single quotes"
      : /invalid value/.test(cause)
        ? "put text in quotes"
        : "see farbkit.toml(5) for the form";
    fail("usage", `${name}:${error.line}: ${cause}; ${wayOut}`);
  }
}

/** A line that may start a table or a key. It may also be inside a string. */
const STATEMENT = /^[ \t]*(\[|[^=\n#]*=)/gm;

/**
 * The line on which the value at `path` starts, for a message. The parser keeps no positions, so
 * this is a binary search for the shortest beginning of the text that contains the value.
 */
function lineOf(text: string, path: TomlPath): number {
  const starts = [0, ...Array.from(text.matchAll(STATEMENT), ({ index }) => index)];
  /** Parses the text before the `nth` start. If that cuts a statement in two, it tries less. */
  const head = (nth: number): { end: number; table: unknown } => {
    for (; ; nth--) {
      try {
        return { end: starts[nth], table: parse(text.slice(0, starts[nth])) };
      } catch {}
    }
  };
  let [without, within] = [0, starts.length];
  while (within - without > 1) {
    const middle = (without + within) >> 1;
    if (has(head(middle).table, path)) within = middle;
    else without = middle;
  }
  return text.slice(0, head(without).end).split("\n").length;
}

function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === null;
}

function variablesOf(
  table: Record<string, unknown>,
  rule: RuleText,
): Pick<RuleText, "match" | "each"> {
  const match = atRule(rule, "match", () => {
    if (table.match === undefined) return undefined;
    if (!rule.from) fail("usage", "`match` is for the names of sources; name those in `from`");
    return readMatch(table.match);
  });
  const each = atRule(rule, "each", () => {
    if (table.each === undefined) return undefined;
    if (!isTable(table.each) || Object.keys(table.each).length === 0)
      fail("usage", "`each` names no placeholder; write it as each = { px = [16, 32] }");
    return readEach(table.each, groupsOf(match));
  });
  return { match, each };
}

/** The rules of a manifest, in order. `name` is what messages call it. */
export function readManifest(bytes: Uint8Array, name: string): RuleText[] {
  const text = decodeText(bytes);
  const place = (...path: TomlPath): string => `${name}:${lineOf(text, path)}`;

  function refuse(path: TomlPath, message: string): never {
    fail("usage", `${place(...path)}: ${message}`);
  }

  function checkKeys(
    table: object,
    path: TomlPath,
    known: readonly string[],
    wayOut: string,
  ): void {
    const key = Object.keys(table).find((found) => !known.includes(found));
    if (key === undefined) return;
    const nearest = alternatives(nearestNames(key, known));
    refuse([...path, key], `unknown key ${quote(key)} (nearest: ${nearest}); ${wayOut}`);
  }

  function checkEscapes(values: readonly string[], path: TomlPath): void {
    const found = escaped.find(({ parsed }) => values.some((value) => value.includes(parsed)));
    if (found) refuse(path, separatorMessage(found.written));
  }

  function patternsOf(from: unknown, path: TomlPath): string[] {
    const patterns: unknown[] = Array.isArray(from) ? from : [from];
    const isText = (pattern: unknown): pattern is string =>
      typeof pattern === "string" && /^!?[^!\0][^\0]*$/.test(pattern);
    if (patterns.every(isText) && patterns.some((pattern) => pattern[0] !== "!")) return patterns;
    refuse(path, '`from` names no files; give a pattern such as "gfx/*.png", or a list of them');
  }

  function ruleOf(table: Record<string, unknown>, index: number): RuleText {
    const path = ["rule", index];
    checkKeys(table, path, RULE_KEYS, "a rule has only `from`, `match`, `each` and `run`");
    const { from, run } = table;
    if (run === undefined) refuse(path, "the rule has no `run`; add the pipeline that it runs");
    if (typeof run !== "string") {
      refuse([...path, "run"], "`run` is not text; give one pipeline, in quotes");
    }
    const patterns = from === undefined ? undefined : patternsOf(from, [...path, "from"]);
    checkEscapes(patterns ?? [], [...path, "from"]);
    checkEscapes([run], [...path, "run"]);
    const rule: RuleText = { from: patterns, run, place: (key) => place(...path, key) };
    return { ...rule, ...variablesOf(table, rule) };
  }

  const top = parseToml(text, name);
  const escaped = pathsWithTomlEscapes(text);
  checkKeys(top, [], ["rule"], "start each rule with a line of [[rule]]");
  const { rule: rules } = top;
  if (rules === undefined || (Array.isArray(rules) && rules.length === 0))
    fail("usage", `${name} has no rules; farbkit.toml(5) shows one`);
  if (!Array.isArray(rules) || !rules.every(isTable)) {
    refuse(["rule"], "`rule` is not a list of rules; start each with [[rule]], in double brackets");
  }
  return rules.map(ruleOf);
}

/** Like `atPlace`, but it looks for the rule's line, which is slow, only after a failure. */
export function atRule<T>(rule: RuleText, key: RuleKey, work: () => T): T {
  try {
    return work();
  } catch (error) {
    failAt(rule.place(key), error);
  }
}

export function checkRule(text: RuleText, runner: CommandRunner): BuildRule {
  return atRule(text, "run", () => {
    const lines = splitPipeline(text.run);
    const keys = Object.keys(text.each?.[0] ?? {});
    const isKey = (found: string): boolean => keys.includes(found.slice(1, -1));
    for (const word of lines.flat()) {
      checkPlaceholders(word, [...groupsOf(text.match), ...keys]);
      if (text.from === undefined && !placeholdersIn(word).every(isKey)) {
        fail(
          "usage",
          `${quote(word)} needs a source's name, and the rule has none; name its sources`,
        );
      }
    }
    const used = lines.flat().flatMap(placeholdersIn);
    const unused = keys.find((key) => !used.includes(`{${key}}`));
    if (unused !== undefined)
      fail("usage", `the pipeline has no {${unused}}; use it, or take it out of \`each\``);
    checkNoFlagsIn(text.each ?? [], lines.flat());
    const commands = lines.map((words) => ({ words, ...runner.inspect(words) }));
    if (commands[commands.length - 1].outputs.length === 0) {
      fail("usage", "the last command writes no file; name one with -o FILE");
    }
    return { ...text, commands };
  });
}
