import { type FSWatcher, watch } from "node:fs";
import { dirname, join, sep } from "node:path";
import { errorCode, fail } from "../io/error.js";

/**
 * Rings when anything changes in some folders. It is the folders that are watched, and not their
 * files, so a save by renaming counts and a large project needs few of the system's watches.
 */
export class Alarm {
  readonly rung: Promise<void>;
  readonly #watchers = new Map<string, FSWatcher | undefined>();
  #ring = (): void => {};
  readonly #home: string;
  readonly #signal?: AbortSignal;

  /** `home` is the project's folder. */
  constructor(home: string, signal?: AbortSignal) {
    this.#home = home;
    this.#signal = signal;
    this.rung = new Promise((ring) => {
      this.#ring = () => ring();
    });
    signal?.addEventListener("abort", this.#ring);
  }

  /** Also watches the folders between this and the project's, as one may be made, moved or relinked. */
  add(folder: string): void {
    if (this.#watchers.has(folder)) return;
    const isAboveHome = join(this.#home, sep).startsWith(join(folder, sep));
    if (!isAboveHome && dirname(folder) !== folder) this.add(dirname(folder));
    try {
      this.#watchers.set(folder, watch(folder, this.#ring).on("error", this.#ring));
    } catch (error) {
      if (/^(ENOSPC|EMFILE)$/.test(errorCode(error) ?? "")) {
        fail(
          "memory",
          `the system will watch no more folders (${errorCode(error)}); narrow the patterns, or raise its limits in fs.inotify`,
        );
      }
      this.#watchers.set(folder, undefined);
      if (dirname(folder) !== folder) this.add(dirname(folder));
    }
  }

  close(): void {
    this.#signal?.removeEventListener("abort", this.#ring);
    for (const watcher of this.#watchers.values()) watcher?.close();
  }
}
