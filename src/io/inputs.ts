// Many inputs for one command: `-i` may be repeated, and may be a pattern.

import { parse } from "node:path";
import { fail } from "./error.js";
import type { Files } from "./files.js";
import { choicesOf, findFiles, hasWildcards, partsOf, unescaped } from "./glob.js";

export interface NamedInput {
  readonly path: string;
  /** The file's base name, without its last extension. */
  readonly name: string;
}

/** The files that a pattern matches. Each path starts with the pattern's folders, as written. */
function matchesOf(files: Files, pattern: string): string[] {
  return choicesOf(pattern).flatMap((choice) => {
    const names = choice.split(/(?<=\/)/);
    const first = names.findIndex((name, i) => hasWildcards(name) || i === names.length - 1);
    const folder = unescaped(names.slice(0, first).join(""));
    return findFiles(files, folder, partsOf(names.slice(first).join(""), false));
  });
}

/**
 * The files that the values of `-i` stand for, in order, with each pattern's matches sorted. It is
 * undefined for no word, or for one that is not a pattern. A word that names a file is no pattern.
 */
export function findInputs(files: Files, words: readonly string[]): NamedInput[] | undefined {
  const patterns = words.filter((word) => hasWildcards(word) && !files.exists(word));
  if (words.length < 2 && patterns.length === 0) return undefined;
  const inputs = new Map<string, NamedInput>();
  for (const word of words) {
    if (word === "-") {
      fail("usage", "standard input has no name, so -i - cannot be one of several; name a file");
    }
    const paths = patterns.includes(word) ? matchesOf(files, word).sort() : [word];
    if (paths.length === 0) {
      fail("read", `no file matches ${word}, and none has that name; check the pattern`);
    }
    for (const path of paths) {
      const { name } = parse(path);
      const earlier = inputs.get(name)?.path;
      if (earlier === undefined) inputs.set(name, { path, name });
      else if (!files.areSame(earlier, path)) {
        fail("usage", `${earlier} and ${path} both have the name ${name}; rename or leave out one`);
      }
    }
  }
  return [...inputs.values()];
}

/** Whether an output's name has a `%` that stands for an input's name. `%%` does not. */
export function hasNameMark(template: string): boolean {
  return template.replaceAll("%%", "").includes("%");
}

/** Puts `name` in the place of each `%`, and one `%` in the place of each `%%`. */
export function outputNameFor(template: string, name: string): string {
  return template.replace(/%%?/g, (mark) => (mark === "%" ? name : "%"));
}
