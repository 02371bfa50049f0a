import { type Dirent, existsSync, readdirSync } from "node:fs";
import { isAbsolute, posix, relative, resolve, sep } from "node:path";
import picomatch from "picomatch";
import { globSync } from "tinyglobby";
import { errorCode } from "../io/error.js";
import { plainGlob } from "../io/glob.js";
import { systemError } from "../io/system-error.js";

/** `name` as a tidy path from `directory`, with `/` on any system. */
export function pathFrom(directory: string, name: string): string {
  // Most names are tidy already, and working that out takes long.
  if (!/(^|\/)\.{0,2}(\/|$)|[\\:]/.test(name)) return name;
  return relative(directory, resolve(directory, name)).replaceAll(sep, "/");
}

/** The files that the patterns of one `from` stand for. */
export class Sources {
  readonly #wanted: string[];
  readonly #isWanted: (path: string) => boolean;
  readonly #isLeftOut: (path: string) => boolean;

  constructor(
    private readonly directory: string,
    patterns: readonly string[],
  ) {
    const tidy = (pattern: string): string =>
      plainGlob(isAbsolute(pattern) ? pathFrom(directory, pattern) : posix.normalize(pattern));
    this.#wanted = patterns.filter((pattern) => pattern[0] !== "!").map(tidy);
    this.#isWanted = picomatch(this.#wanted, { posix: true });
    const unwanted = patterns.filter((pattern) => pattern[0] === "!");
    // To leave a folder out is to leave out all that is in it.
    this.#isLeftOut = picomatch(
      unwanted.flatMap((pattern) => ["", "/**"].map((end) => tidy(pattern.slice(1) + end))),
      { posix: true, dot: true },
    );
  }

  includes(path: string): boolean {
    return this.#isWanted(path) && !this.#leavesOut(path);
  }

  /** The files that are there now. `onFolder` is told each folder that is looked into. */
  find(onFolder: (path: string) => void): string[] {
    // tinyglobby passes over a folder that it cannot read and a link that leads nowhere, and so
    // would drop pictures with no word. Listing the folders for it lets us see both.
    let failure: Error | undefined;
    const dangling: string[] = [];
    const list = (folder: string, options: { withFileTypes: true }): Dirent[] => {
      const name = pathFrom(this.directory, folder);
      if (name !== "" && this.#leavesOut(name)) return [];
      onFolder(folder);
      try {
        const entries = readdirSync(folder, options);
        for (const link of entries.filter((entry) => entry.isSymbolicLink())) {
          if (!existsSync(resolve(folder, link.name))) dangling.push(posix.join(name, link.name));
        }
        return entries;
      } catch (error) {
        if (!/^(ENOENT|ENOTDIR)$/.test(errorCode(error) ?? "")) {
          failure ??= systemError("read", name, error);
        }
        return [];
      }
    };
    const found = globSync(this.#wanted, {
      cwd: this.directory,
      expandDirectories: false,
      fs: { readdirSync: list as typeof readdirSync },
    });
    if (failure) throw failure;
    return [...found, ...dangling.filter((path) => this.#isWanted(path))].filter(
      (path) => !this.#leavesOut(path),
    );
  }

  /** `**` does not match `..`, yet "!**\/draft-*" is meant for sources above the manifest too. */
  #leavesOut(path: string): boolean {
    return (
      this.#isLeftOut(path) ||
      (path.startsWith("../") && this.#isLeftOut(path.replace(/^(\.\.\/)+/, "-/")))
    );
  }
}
