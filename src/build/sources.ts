import { basename, relative, resolve, sep } from "node:path";
import { Files } from "../io/files.js";
import { choicesOf, findFiles, matches, type Part, partsOf } from "../io/glob.js";

/** `name` as a tidy path from `directory`, with `/` on any system. */
export function pathFrom(directory: string, name: string): string {
  // Most names are tidy already, and working that out takes long.
  if (!/(^|\/)\.{0,2}(\/|$)|[\\:]/.test(name)) return name;
  return relative(directory, resolve(directory, name)).replaceAll(sep, "/");
}

/** The files that the patterns of one `from` stand for. Paths are tidy, and from `directory`. */
export class Sources {
  readonly #wanted: Part[][];
  readonly #unwanted: Part[][];
  readonly #directory: string;

  constructor(directory: string, patterns: readonly string[]) {
    this.#directory = directory;
    const choices = (isUnwanted: boolean): string[] =>
      patterns
        .filter((pattern) => (pattern[0] === "!") === isUnwanted)
        .flatMap((pattern) => choicesOf(pattern.slice(isUnwanted ? 1 : 0)));
    this.#wanted = choices(false).map((pattern) => partsOf(pathFrom(directory, pattern), false));
    // As in .gitignore, a bare name counts at any depth, and a folder counts with all that is in it.
    this.#unwanted = choices(true).map((pattern) =>
      partsOf(`${/\/./.test(pattern) ? pathFrom(directory, pattern) : `**/${pattern}`}/**`, true),
    );
  }

  includes(path: string): boolean {
    return this.#matchesAny(this.#wanted, path, false) && !this.#leavesOut(path);
  }

  /** The files that are there now. `onFolder` is told each folder before it is looked into. */
  onDisk(onFolder: (path: string) => void): string[] {
    const tidy = (path: string): string => pathFrom(this.#directory, path);
    const options = {
      isExcluded: (path: string) => this.#leavesOut(tidy(path)),
      onFolder: (path: string) => onFolder(resolve(path)),
    };
    const files = new Files(this.#directory);
    return this.#wanted.flatMap((parts) => findFiles(files, "", parts, options)).map(tidy);
  }

  #leavesOut(path: string): boolean {
    return this.#matchesAny(this.#unwanted, path, true);
  }

  #matchesAny(patterns: readonly Part[][], path: string, dot: boolean): boolean {
    return patterns.some((parts) => matches(parts, this.#spelledLike(parts, path), dot));
  }

  /** The names of a path, by way of as many `..` as a pattern starts with. */
  #spelledLike(parts: readonly Part[], path: string): string[] {
    const names = path.split("/");
    for (let up = 0; parts[up] === ".."; up++) {
      if (names[up] === "..") continue;
      names.splice(up, 0, "..", basename(resolve(this.#directory, "../".repeat(up))));
    }
    return names;
  }
}
