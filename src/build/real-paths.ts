import { lstatSync, readlinkSync } from "node:fs";
import { isAbsolute, join, parse, sep } from "node:path";

/** As many links as Linux follows in one path. */
const MAX_LINKS = 40;

/** Gives one path for all the names of a file, whether or not it and its folders exist yet. */
export class RealPaths {
  readonly #known = new Map<string, string>();

  constructor(private readonly directory: string) {}

  of(name: string): string {
    return this.#resolve(isAbsolute(name) ? name : this.directory + sep + name, 0);
  }

  #resolve(path: string, links: number): string {
    let real = this.#known.get(path);
    if (real !== undefined) return real;
    const { root, dir, base } = parse(path);
    if (base === "") return root;
    const folder = this.#resolve(dir, links);
    real = join(folder, base);
    const target = links < MAX_LINKS ? linkTarget(real) : undefined;
    if (target !== undefined) {
      real = this.#resolve(isAbsolute(target) ? target : folder + sep + target, links + 1);
    }
    this.#known.set(path, real);
    return real;
  }
}

function linkTarget(path: string): string | undefined {
  try {
    const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? readlinkSync(path) : undefined;
  } catch {
    // The job that uses this path will say what is wrong with it.
    return undefined;
  }
}
