import { basename, join, relative, resolve, sep } from "node:path";
import { Files } from "../io/files.js";
import {
  choicesOf,
  findFiles,
  matches,
  type PatternPart,
  parsePattern,
  type WalkOptions,
} from "../io/glob.js";
import { splitPattern } from "../io/inputs.js";
import type { RealPaths } from "./real-paths.js";

/** `name` as a normalised path relative to `directory`, with `/` on any system. */
export function pathFrom(directory: string, name: string): string {
  // Most names are normalised already, and `relative` is slow.
  if (!/(^|\/)\.{0,2}(\/|$)|[\\:]/.test(name)) return name;
  return relative(directory, resolve(directory, name)).replaceAll(sep, "/");
}

/** Patterns that can match both the files on disk and those that are only planned. */
export interface FilePatterns {
  onDisk(options: WalkOptions): string[];
  /** What `onDisk` will give for a file once it exists, if it matches. `path` is normalised. */
  match(file: { path: string; real: string }): string | undefined;
}

/** The patterns of one `from`. Its matches are paths as `pathFrom` gives them. */
export class SourcePatterns implements FilePatterns {
  readonly #wanted: PatternPart[][];
  readonly #unwanted: PatternPart[][];
  readonly #directory: string;

  constructor(directory: string, patterns: readonly string[]) {
    this.#directory = directory;
    const choices = (isUnwanted: boolean): string[] =>
      patterns
        .filter((pattern) => (pattern[0] === "!") === isUnwanted)
        .flatMap((pattern) => choicesOf(pattern.slice(isUnwanted ? 1 : 0)));
    const normalise = (pattern: string): string => pathFrom(directory, pattern);
    this.#wanted = choices(false).map((pattern) => parsePattern(normalise(pattern), false));
    // As in .gitignore, a name with no slash matches at any depth, and a folder takes its contents.
    this.#unwanted = choices(true)
      .map((pattern) => (/\/./.test(pattern) ? normalise(pattern) : `**/${pattern}`))
      .map((pattern) => parsePattern(`${pattern}/**`, true));
  }

  match({ path }: { path: string }): string | undefined {
    return this.#matchesAny(this.#wanted, path, false) && !this.#leavesOut(path) ? path : undefined;
  }

  onDisk(callbacks: WalkOptions): string[] {
    const normalise = (path: string): string => pathFrom(this.#directory, path);
    const isExcluded = (path: string): boolean =>
      this.#unwanted.length > 0 && this.#leavesOut(normalise(path));
    const options = { ...callbacks, isExcluded };
    const files = new Files(this.#directory);
    return this.#wanted.flatMap((parts) => findFiles(files, "", parts, options)).map(normalise);
  }

  #leavesOut(path: string): boolean {
    return this.#matchesAny(this.#unwanted, path, true);
  }

  #matchesAny(patterns: readonly PatternPart[][], path: string, dot: boolean): boolean {
    return patterns.some((parts) => matches(parts, this.#spelledLike(parts, path), dot));
  }

  /** Splits a path, and starts it with as many `..` as the pattern: `a` becomes `../game/a`. */
  #spelledLike(parts: readonly PatternPart[], path: string): string[] {
    const names = path.split("/");
    for (let up = 0; parts[up] === ".."; up++) {
      if (names[up] === "..") continue;
      names.splice(up, 0, "..", basename(resolve(this.#directory, "../".repeat(up))));
    }
    return names;
  }
}

/** One pattern of `-i`. Its matches are spelled as the command spells them when run by a shell. */
export function inputPattern(pattern: string, paths: RealPaths): FilePatterns {
  const files = new Files(paths.directory);
  const choices = splitPattern(pattern).map(({ folder, parts }) => {
    const path = `${pathFrom(paths.directory, folder)}/`.replace(/^\/$/, "");
    return { folder, parts, path, real: join(paths.of(`${folder}.`), sep) };
  });
  return {
    onDisk: (options) =>
      choices.flatMap(({ folder, parts }) => findFiles(files, folder, parts, options)),
    match(file) {
      for (const choice of choices) {
        // A symbolic link can put a file under the folder by only one of its two paths.
        for (const key of ["path", "real"] as const) {
          if (!file[key].startsWith(choice[key])) continue;
          const rest = file[key].slice(choice[key].length).replaceAll(sep, "/");
          if (matches(choice.parts, rest.split("/"), false)) return choice.folder + rest;
        }
      }
      return undefined;
    },
  };
}
