// Patterns for paths, taken a name at a time. picomatch matches each name.

import picomatch from "picomatch";
import { fail } from "./error.js";
import { quote } from "./text.js";

const MAX_LENGTH = 4096;
const MAX_CHOICES = 1024;

/** Stands for any number of folders. */
export const ANY_FOLDERS = Symbol("**");

/** What one part of a pattern matches: one name, the names that pass a test, or any folders. */
export type Part = string | ((name: string) => boolean) | typeof ANY_FOLDERS;

export function hasWildcards(pattern: string): boolean {
  return /[*?[]|\{.*,.*\}/.test(pattern.replace(/\\./gs, ""));
}

/** `a.{png,bmp}` as `a.png` and `a.bmp`. */
export function choicesOf(pattern: string): string[] {
  const done: string[] = [];
  for (const left = [pattern]; left.length > 0; ) {
    if (pattern.length > MAX_LENGTH || done.length + left.length > MAX_CHOICES) {
      fail(
        "usage",
        `the pattern ${quote(pattern)} has over ${MAX_LENGTH} characters or ${MAX_CHOICES} choices; split it`,
      );
    }
    const next = left.pop() ?? "";
    const braces = /(?<!\\)\{([^{},]*,[^{}]*)\}/.exec(next);
    if (!braces) done.push(next);
    else {
      const [before, after] = [
        next.slice(0, braces.index),
        next.slice(braces.index + braces[0].length),
      ];
      left.push(...braces[1].split(",").map((choice) => before + choice + after));
    }
  }
  return done;
}

/** The parts of a pattern that has no choices left. With `dot`, wildcards match a first dot too. */
export function partsOf(pattern: string, dot: boolean): Part[] {
  const names = pattern.split("/").filter((name) => name !== "" && name !== ".");
  return names.map((name) => {
    if (name === "**") return ANY_FOLDERS;
    if (!hasWildcards(name)) return name.replace(/\\(.)/gs, "$1");
    // To picomatch these mark groups, but a folder is more often called "art (old)".
    const plain = name.replace(/\\.|([()|])/g, (found, mark) => (mark ? `\\${mark}` : found));
    return picomatch(plain, { dot, posix: true, nobrace: true, nonegate: true });
  });
}

/** Whether the names of a path are those of `parts`. `dot` is as for `partsOf`. */
export function matches(parts: readonly Part[], names: readonly string[], dot: boolean): boolean {
  /** For each count of names, whether the parts so far can take just that many. */
  let reached = [true];
  for (const part of parts) {
    const next = [part === ANY_FOLDERS && reached[0]];
    for (const [i, name] of names.entries()) {
      if (part === ANY_FOLDERS) next.push(reached[i + 1] || (next[i] && (dot || name[0] !== ".")));
      else next.push(reached[i] && (typeof part === "string" ? part === name : part(name)));
    }
    reached = next;
  }
  return reached[names.length] === true;
}
