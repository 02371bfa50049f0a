import { parse, TomlError } from "smol-toml";
import { fail } from "../io/failure.js";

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
      : "see farbkit.toml(5) for the form";
    fail("usage", `${name}:${error.line}: ${cause}; ${wayOut}`);
  }
}

/**
 * The line on which the value at `path` starts. The parser keeps no positions, so this looks for
 * the fewest first lines that hold the value. Only messages need it.
 */
export function lineOf(text: string, path: TomlPath): number {
  const lines = text.split("\n");
  /** Parses the first `count` lines, less a last statement that they cut short. */
  const head = (count: number): { count: number; table: unknown } => {
    for (; ; count--) {
      try {
        return { count, table: parse(lines.slice(0, count).join("\n")) };
      } catch {}
    }
  };
  let [without, within] = [0, lines.length];
  while (within - without > 1) {
    const middle = (without + within) >> 1;
    if (has(head(middle).table, path)) within = middle;
    else without = middle;
  }
  return head(without).count + 1;
}
