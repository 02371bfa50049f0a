import { parse, TomlError } from "smol-toml";
import { fail } from "../io/error.js";

/** The keys and array indices that lead to a value. */
export type TomlPath = readonly (string | number)[];

function has(value: unknown, [key, ...rest]: TomlPath): boolean {
  if (key === undefined) return value !== undefined;
  return typeof value === "object" && value !== null && has(Reflect.get(value, key), rest);
}

export function parseToml(text: string, name: string): Record<string, unknown> {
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
 * The line on which the value at `path` starts. The parser keeps no positions, so this looks for
 * the fewest first statements that hold the value. Only messages need it.
 */
export function lineOf(text: string, path: TomlPath): number {
  const starts = [0, ...Array.from(text.matchAll(STATEMENT), ({ index }) => index)];
  /** Parses up to the `nth` start, or to the last one before it that cuts no statement short. */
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
