// Many inputs for one command: `-i` may be repeated, and may be a pattern.

import { normalize, parse } from "node:path";
import { fail } from "./error.js";
import type { Files } from "./files.js";
import {
  choicesOf,
  findFiles,
  hasWildcards,
  type PatternPart,
  parsePattern,
  unescaped,
} from "./glob.js";
import { isSameName } from "./system-names.js";

export interface NamedInput {
  readonly path: string;
  /** The file's base name, without its last extension. */
  readonly name: string;
}

/** For each choice in a pattern's braces: its leading plain folders as written, and the rest. */
export function splitPattern(
  files: Files,
  pattern: string,
): { folder: string; parts: PatternPart[] }[] {
  return choicesOf(pattern).map((choice) => {
    const names = choice.split(/(?<=\/)/);
    const pathOf = (count: number): string => unescaped(names.slice(0, count).join(""));
    // A folder that is not there may be stored in the other Unicode form, so it is searched for.
    const needsSearch = (name: string, i: number): boolean =>
      hasWildcards(name) ||
      (name.normalize("NFC") !== name.normalize("NFD") && !files.exists(pathOf(i + 1)));
    const first = names.findIndex((name, i) => i === names.length - 1 || needsSearch(name, i));
    return { folder: pathOf(first), parts: parsePattern(names.slice(first).join(""), false) };
  });
}

/** The sorted files that `word` matches, or undefined if it is not a pattern. */
function matchesOf(files: Files, word: string): readonly string[] | undefined {
  if (files.matches) return files.matches.get(word);
  const pattern = files.patternOf(word);
  if (!hasWildcards(pattern) || files.exists(word)) return undefined;
  return splitPattern(files, pattern)
    .flatMap(({ folder, parts }) => findFiles(files, folder, parts))
    .sort();
}

function sortedByNumber(paths: readonly string[]): string[] {
  // No file's name has more digits than this.
  const keyOf = (path: string): string => path.replace(/\d+/g, (n) => n.padStart(255, "0"));
  const keyed = paths.map((path) => ({ path, key: keyOf(path) }));
  return keyed
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ path }) => path);
}

/**
 * How a command uses many inputs. Each makes an asset `apart`, or all make one. They are then `joined`
 * under their names, or `listed` and known by their places, so that a name or a file may come twice.
 */
export type InputUse = "apart" | "joined" | "listed";

/**
 * The files that the values of `-i` stand for, in order, with each pattern's matches sorted. It is
 * undefined for no word, or for one that is not a pattern. A word that names a file is no pattern.
 * Of files that make one asset, `walk2.png` comes before `walk10.png`.
 */
export function findInputs(
  files: Files,
  words: readonly string[],
  use: InputUse = "apart",
): NamedInput[] | undefined {
  const matches = words
    .map((word) => matchesOf(files, word))
    .map((paths) => (use === "apart" ? paths : paths && sortedByNumber(paths)));
  if (words.length < 2 && matches[0] === undefined) return undefined;
  const inputs = new Map<string | number, NamedInput>();
  for (const [i, word] of words.entries()) {
    if (word === "-") {
      fail("usage", "standard input has no name, so -i - cannot be one of several; name a file");
    }
    const paths = matches[i] ?? [word];
    if (paths.length === 0) {
      fail("read", `no file matches ${word}, and none has that name; check the pattern`);
    }
    // As in a shell, braces with no other wildcard list files, and each must be there.
    const listed = matches[i] ? choicesOf(files.patternOf(word)) : [];
    const missing = listed
      .map(unescaped)
      .find((path) => !paths.some((found) => isSameName(normalize(found), normalize(path))));
    if (missing !== undefined && !listed.some(hasWildcards))
      fail("read", `cannot read ${missing}: no such file; check the braces in ${word}`);
    for (const path of paths) {
      const { name } = parse(path);
      const key = use === "listed" ? inputs.size : name;
      const earlier = inputs.get(key)?.path;
      if (earlier === undefined) inputs.set(key, { path, name });
      else if (earlier !== path && !files.areSame(earlier, path)) {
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
