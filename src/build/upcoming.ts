import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { RealPaths } from "./real-paths.js";

/**
 * The outputs of a rule and of those after it. A job that read one would get the last build's, or
 * on a clean tree miss it, and so must not.
 */
export class Upcoming {
  readonly paths: RealPaths;
  /** For each folder above an output, the outputs under it. Few jobs list a folder, so it is lazy. */
  #beneath?: Map<string, string[]>;
  readonly #outputs: ReadonlySet<string>;

  /** `outputs` are real paths. */
  constructor(directory: string, outputs: ReadonlySet<string>) {
    this.#outputs = outputs;
    this.paths = new RealPaths(directory);
  }

  /** Whether `name` is such an output, or a folder that one of them will make. `own` do not count. */
  has(name: string, own: readonly string[]): boolean {
    const path = this.paths.of(name);
    if (this.#outputs.has(path)) return !this.#isAmong(path, own);
    return !existsSync(path) && this.namesIn(name, own).length > 0;
  }

  /** The names in a folder that lead to such outputs. */
  namesIn(folder: string, own: readonly string[]): string[] {
    const path = this.paths.of(folder);
    this.#beneath ??= this.#index();
    const others = this.#beneath.get(path)?.filter((output) => !this.#isAmong(output, own)) ?? [];
    return others.map((output) => {
      while (dirname(output) !== path) output = dirname(output);
      return basename(output);
    });
  }

  #isAmong(path: string, names: readonly string[]): boolean {
    return names.some((name) => this.paths.of(name) === path);
  }

  #index(): Map<string, string[]> {
    const beneath = new Map<string, string[]>();
    for (const output of this.#outputs) {
      for (let path = output; dirname(path) !== path; path = dirname(path)) {
        if (!beneath.get(dirname(path))?.push(output)) beneath.set(dirname(path), [output]);
      }
    }
    return beneath;
  }
}
