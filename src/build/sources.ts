// This walks the folders itself. tinyglobby passes over folders that it cannot read, links that lead
// nowhere and some paths through `..`, and each of those would drop a picture with no word.

import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, relative, resolve, sep } from "node:path";
import { errorCode, fail } from "../io/error.js";
import { ANY_FOLDERS, choicesOf, matches, type Part, partsOf } from "../io/glob.js";
import { systemError } from "../io/system-error.js";

/** `name` as a tidy path from `directory`, with `/` on any system. */
export function pathFrom(directory: string, name: string): string {
  // Most names are tidy already, and working that out takes long.
  if (!/(^|\/)\.{0,2}(\/|$)|[\\:]/.test(name)) return name;
  return relative(directory, resolve(directory, name)).replaceAll(sep, "/");
}

function childOf(folder: string, name: string): string {
  return folder === "" ? name : `${folder}/${name}`;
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
    const found: string[] = [];
    /** `within` has the folders that links have led to on the way here. */
    const walk = (folder: string, parts: readonly Part[], within: readonly string[]): void => {
      const [part, ...rest] = parts;
      if (part === "..") {
        walk(childOf(folder, part), rest, within);
        return;
      }
      const isDeep = part === ANY_FOLDERS;
      if (isDeep) walk(folder, rest.length > 0 ? rest : [(name) => name[0] !== "."], within);
      onFolder(resolve(this.#directory, folder));
      for (const entry of this.#list(folder)) {
        const { name } = entry;
        if (isDeep ? name[0] === "." : typeof part === "string" ? part !== name : !part?.(name))
          continue;
        const path = pathFrom(this.#directory, childOf(folder, name));
        const isLast = !isDeep && rest.length === 0;
        if ((!isLast && entry.isFile()) || this.#leavesOut(path)) continue;
        const real = this.#asFolder(entry, path);
        if (isLast && real === undefined) found.push(path);
        if (isLast || real === undefined || within.includes(real)) continue;
        walk(childOf(folder, name), isDeep ? parts : rest, real ? [...within, real] : within);
      }
    };
    for (const parts of this.#wanted) walk("", parts, []);
    return found;
  }

  /** Undefined for a file. For a folder, its real path if a link leads to it, and otherwise "". */
  #asFolder(entry: Dirent, path: string): string | undefined {
    if (path.includes("\ufffd") && !existsSync(resolve(this.#directory, path))) {
      fail("read", `the name of ${path} is not UTF-8; rename it`);
    }
    if (!entry.isSymbolicLink()) return entry.isDirectory() ? "" : undefined;
    const link = resolve(this.#directory, path);
    return existsSync(link) && statSync(link).isDirectory() ? realpathSync(link) : undefined;
  }

  #list(folder: string): Dirent[] {
    try {
      return readdirSync(resolve(this.#directory, folder), { withFileTypes: true });
    } catch (error) {
      // It has gone since its parent was listed.
      if (errorCode(error) === "ENOENT") return [];
      throw systemError("read", folder || ".", error);
    }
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
