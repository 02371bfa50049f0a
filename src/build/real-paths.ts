import { readdirSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";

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

/**
 * Gives one path for all the names of a file, whether or not it exists yet. It asks the system
 * about each folder once, and not about each file.
 */
export class RealPaths {
  readonly #folders = new Map<string, Folder>();

  constructor(readonly directory: string) {}

  of(name: string): string {
    return this.#follow(this.directory + sep, name, MAX_LINKS);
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
