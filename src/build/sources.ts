import { basename, join, parse, relative, resolve, sep } from "node:path";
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

/** As `pathFrom`, but a backslash stays an escape, where Windows would take it for a separator. */
function patternFrom(directory: string, pattern: string): string {
  return pathFrom(directory, pattern.replaceAll("\\", "\0")).replaceAll("\0", "\\");
}

/** Patterns that can match both the files on disk and those that are only planned. */
export interface FilePatterns {
  onDisk(options: WalkOptions): string[];
  /** What `onDisk` will give for a file once it exists, if it matches. `path` is normalised. */
  match(file: { path: string; real: string }): string | undefined;
}

/** The patterns of one `from`. Its matches are paths as `pathFrom` gives them. */
export class SourcePatterns implements FilePatterns {
  /** `root` is empty, unless the pattern is on another of Windows' drives. */
  readonly #wanted: { root: string; parts: PatternPart[] }[];
  readonly #unwanted: PatternPart[][];
  readonly #directory: string;

  constructor(directory: string, patterns: readonly string[]) {
    this.#directory = directory;
    const choices = (isUnwanted: boolean): string[] =>
      patterns
        .filter((pattern) => (pattern[0] === "!") === isUnwanted)
        .flatMap((pattern) => choicesOf(pattern.slice(isUnwanted ? 1 : 0)));
    const normalise = (pattern: string): string => patternFrom(directory, pattern);
    this.#wanted = choices(false)
      .map(normalise)
      .map((pattern) => {
        const root = pattern[0] === "\\" ? "" : parse(pattern).root;
        return { root, parts: parsePattern(pattern.slice(root.length), false) };
      });
    // As in .gitignore, a name with no slash matches at any depth, and a folder takes its contents.
    this.#unwanted = choices(true)
      .map((pattern) => (/\/./.test(pattern) ? normalise(pattern) : `**/${pattern}`))
      .map((pattern) => parsePattern(`${pattern}/**`, true));
  }

  match({ path }: { path: string }): string | undefined {
    const isWanted = this.#wanted.some(
      ({ root, parts }) =>
        path.startsWith(root) && this.#matches(parts, path.slice(root.length), false),
    );
    return isWanted && !this.#leavesOut(path) ? path : undefined;
  }

  onDisk(callbacks: WalkOptions): string[] {
    const normalise = (path: string): string => pathFrom(this.#directory, path);
    const isExcluded = (path: string): boolean =>
      this.#unwanted.length > 0 && this.#leavesOut(normalise(path));
    const options = { ...callbacks, isExcluded };
    const files = new Files(this.#directory);
    return this.#wanted
      .flatMap(({ root, parts }) => findFiles(files, root, parts, options))
      .map(normalise);
  }

  #leavesOut(path: string): boolean {
    return this.#unwanted.some((parts) => this.#matches(parts, path, true));
  }

  #matches(parts: readonly PatternPart[], path: string, dot: boolean): boolean {
    return matches(parts, this.#spelledLike(parts, path), dot);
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
  const choices = splitPattern(files, pattern).map(({ folder, parts }) => {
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
