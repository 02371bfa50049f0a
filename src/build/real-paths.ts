import { lstatSync, readdirSync, readlinkSync, realpathSync } from "node:fs";
import { platform } from "node:os";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { IS_WINDOWS, isRelativeToDrive } from "../io/system-names.js";

/** As many links as Linux follows in one path. */
const MAX_LINKS = 40;

interface Folder {
  /** Its real path, with a separator at the end. */
  readonly prefix: string;
  /** The target of each symbolic link in it. */
  readonly links: ReadonlyMap<string, string>;
}

/** The real path of a folder, or the one that it will have when it is made. */
function realFolder(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realFolder(dirname(path)), basename(path));
  }
}

function readFolder(path: string): Folder {
  const prefix = join(realFolder(path), sep);
  const links = new Map<string, string>();
  try {
    for (const entry of readdirSync(prefix, { withFileTypes: true })) {
      if (entry.isSymbolicLink()) links.set(entry.name, readlinkSync(prefix + entry.name));
    }
  } catch {
    // Either the folder does not exist yet, or the job that uses it will report the error.
  }
  return { prefix, links };
}

function inOtherCase(name: string): string {
  return name.replace(/[a-z]/gi, (letter) =>
    letter < "a" ? letter.toLowerCase() : letter.toUpperCase(),
  );
}

/**
 * Whether a folder finds one of its entries by a name in the other case; or, if it has none to try,
 * whether the folder above does. Making a file to try would wake `--watch`, for ever.
 */
function ignoresCase(folder: string): boolean {
  try {
    const names = readdirSync(folder);
    const sample = names.find((name) => /[a-z]/i.test(name));
    if (sample !== undefined) {
      const other = inOtherCase(sample);
      if (names.includes(other)) return false;
      return lstatSync(join(folder, other), { throwIfNoEntry: false }) !== undefined;
    }
  } catch {
    // A folder that has yet to be made will be like the one above.
  }
  return dirname(folder) === folder ? IS_WINDOWS : ignoresCase(dirname(folder));
}

/**
 * Gives one path for all the names of a file, whether or not it exists yet. It asks the system
 * about each folder once, and not about each file.
 */
export class RealPaths {
  readonly #folders = new Map<string, Folder>();
  readonly #ignoresCase = new Map<string, boolean>();

  constructor(readonly directory: string) {}

  of(name: string): string {
    const path = isRelativeToDrive(name) ? resolve(name) : name;
    return this.#follow(this.directory + sep, path, MAX_LINKS);
  }

  /** Text that is the same for all the spellings of a real path that its file system takes for one. */
  keyOf(real: string): string {
    const path = platform() === "darwin" ? real.normalize() : real;
    const folder = dirname(real);
    if (!this.#ignoresCase.has(folder)) this.#ignoresCase.set(folder, ignoresCase(folder));
    return this.#ignoresCase.get(folder) ? path.toLowerCase() : path;
  }

  #follow(prefix: string, name: string, linksLeft: number): string {
    const cut = Math.max(name.lastIndexOf("/"), name.lastIndexOf(sep)) + 1;
    const [path, base] = [(isAbsolute(name) ? "" : prefix) + name.slice(0, cut), name.slice(cut)];
    if (base === "" || base === "." || base === "..") return realFolder(path + base);
    const folder = this.#folders.get(path) ?? readFolder(path);
    this.#folders.set(path, folder);
    const target = linksLeft > 0 ? folder.links.get(base) : undefined;
    if (target === undefined) return folder.prefix + base;
    return this.#follow(folder.prefix, target, linksLeft - 1);
  }
}
