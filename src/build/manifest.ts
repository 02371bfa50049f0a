import { fail } from "../io/error.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
import { decodeText } from "../io/text-file.js";
import { lineOf, parseToml, type TomlPath } from "./toml.js";

export const MAX_MANIFEST_MIB = 1;

/** A rule as the user wrote it. */
export interface RuleText {
  /** Patterns for the sources. Without them, the rule runs once. */
  readonly from?: readonly string[];
  readonly run: string;
  /** For a message: where one of the rule's keys stands, such as `farbkit.toml:3`. */
  place(key: "from" | "run"): string;
}

function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === null;
}

/** The rules of a manifest, in order. `name` is what messages call it. */
export function readManifest(bytes: Uint8Array, name: string): RuleText[] {
  const text = decodeText(bytes);
  const place = (...path: TomlPath): string => `${name}:${lineOf(text, path)}`;

  function refuse(path: TomlPath, message: string): never {
    fail("usage", `${place(...path)}: ${message}`);
  }

  function checkKeys(table: object, path: TomlPath, known: string[], wayOut: string): void {
    const key = Object.keys(table).find((found) => !known.includes(found));
    if (key === undefined) return;
    const nearest = alternatives(nearestNames(key, known));
    refuse([...path, key], `unknown key ${quote(key)} (nearest: ${nearest}); ${wayOut}`);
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
    checkKeys(table, path, ["from", "run"], "a rule has only `from` and `run`");
    const { from, run } = table;
    if (run === undefined) refuse(path, "the rule has no `run`; add the pipeline that it runs");
    if (typeof run !== "string") {
      refuse([...path, "run"], "`run` is not text; give one pipeline, in quotes");
    }
    return {
      from: from === undefined ? undefined : patternsOf(from, [...path, "from"]),
      run,
      place: (key) => place(...path, key),
    };
  }

  const top = parseToml(text, name);
  checkKeys(top, [], ["rule"], "start each rule with a line of [[rule]]");
  const { rule: rules } = top;
  if (rules === undefined || (Array.isArray(rules) && rules.length === 0))
    fail("usage", `${name} has no rules; farbkit.toml(5) shows one`);
  if (!Array.isArray(rules) || !rules.every(isTable)) {
    refuse(["rule"], "`rule` is not a list of rules; start each with [[rule]], in double brackets");
  }
  return rules.map(ruleOf);
}
