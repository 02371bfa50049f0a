import { type FSWatcher, readlinkSync, realpathSync, watch } from "node:fs";
import { dirname, isAbsolute, join, resolve, sep } from "node:path";
import { setTimeout } from "node:timers/promises";
import { errorCode, FarbkitError, fail } from "../io/error.js";
import { Files } from "../io/files.js";
import type { CommandRunner } from "./job.js";
import type { BuildOptions, BuildResult } from "./options.js";
import { BuildPlan, type Project } from "./plan.js";
import { BuildPass } from "./run.js";
import { isFolder, nameOf, restamp, type Stamp } from "./stamp.js";

/** A save takes several writes, or a rename and a write. We wait this long for it to finish. */
const DEBOUNCE_MS = 60;

/** Where one step along a symbolic link leads, or undefined if `path` is none. */
function linkTarget(path: string): string | undefined {
  try {
    const target = readlinkSync(path).replace(/(?<=.)\/+$/, "");
    return isAbsolute(target) ? target : join(realpathSync.native(dirname(path)), target);
  } catch {
    return undefined;
  }
}

/**
 * Waits for any change in some folders. Watching folders, and not files, catches an editor that
 * saves by renaming, and needs few of the system's watches even in a large project.
 */
class FolderWatcher {
  readonly changed: Promise<void>;
  readonly #watchers = new Map<string, FSWatcher | undefined>();
  readonly #files = new Set<string>();
  #onChange = (): void => {};
  readonly #home: string;
  readonly #signal?: AbortSignal;

  /** `home` is the project's folder. */
  constructor(home: string, signal?: AbortSignal) {
    this.#home = home;
    this.#signal = signal;
    this.changed = new Promise((resolve) => {
      this.#onChange = () => resolve();
    });
    signal?.addEventListener("abort", this.#onChange);
  }

  /** Also watches its parents up to the project's folder, as one may be made, moved or relinked. */
  add(folder: string): void {
    if (this.#watchers.has(folder)) return;
    this.#watchers.set(folder, undefined);
    const isAboveHome = join(this.#home, sep).startsWith(join(folder, sep));
    if (!isAboveHome && dirname(folder) !== folder) this.add(dirname(folder));
    const target = linkTarget(folder);
    if (target) this.addFile(target);
    try {
      this.#watchers.set(folder, watch(folder, this.#onChange).on("error", this.#onChange));
    } catch (error) {
      if (/^(ENOSPC|EMFILE)$/.test(errorCode(error) ?? "")) {
        fail(
          "memory",
          `the system will watch no more folders (${errorCode(error)}); narrow the patterns, or raise its limits in fs.inotify`,
        );
      }
      if (dirname(folder) !== folder) this.add(dirname(folder));
    }
  }

  /** Watches the folder that `path` is in and, if it is a link, that of each link in the chain. */
  addFile(path: string): void {
    if (this.#files.has(path)) return;
    this.#files.add(path);
    this.add(dirname(path));
    const target = linkTarget(path);
    if (target) this.addFile(target);
  }

  close(): void {
    this.#signal?.removeEventListener("abort", this.#onChange);
    for (const watcher of this.#watchers.values()) watcher?.close();
  }
}

/** Each folder is watched before it is read, so that no change is missed in between. */
function planOrError(load: () => Project, watcher: FolderWatcher): BuildPlan | FarbkitError {
  try {
    return new BuildPlan(load(), (folder) => watcher.add(resolve(folder)));
  } catch (error) {
    if (error instanceof FarbkitError) return error;
    throw error;
  }
}

/** Two plans with the same summary would run the same jobs and print the same messages. */
function summaryOf(plan: BuildPlan | FarbkitError): string {
  if (plan instanceof FarbkitError) return plan.message;
  const keys = Array.from(plan.jobs.values(), (jobs) => jobs.map(({ key }) => key));
  return JSON.stringify([keys, Array.from(plan.warnings.values(), (texts) => [...texts])]);
}

/** Watches the files of `stamps`, and then checks that none has changed. */
function isUnchanged(
  { paths }: BuildPlan,
  stamps: readonly Stamp[],
  watcher: FolderWatcher,
): boolean {
  for (const stamp of stamps) {
    const path = resolve(paths.directory, nameOf(stamp));
    if (stamp.link === undefined) watcher.add(dirname(path));
    else watcher.addFile(path);
    if (isFolder(stamp)) watcher.add(path);
  }
  return restamp(new Files(paths.directory), stamps) !== undefined;
}

/**
 * Builds, and builds again whenever the outcome could differ. Most events are about other files or
 * our own outputs, so an event only makes us plan again and compare stamps. `manifest` is an
 * absolute path in the project's folder; under `run` it is not read. Returns the last result.
 */
export async function watchProject(
  load: () => Project,
  manifest: string,
  runner: CommandRunner,
  options: BuildOptions,
): Promise<BuildResult> {
  const home = dirname(manifest);
  let result: BuildResult = { built: 0, upToDate: 0, failed: 0, seconds: 0 };
  let last: { summary?: string; stamps: readonly Stamp[] } = { stamps: [] };
  while (!options.signal?.aborted) {
    const watcher = new FolderWatcher(home, options.signal);
    try {
      const start = performance.now();
      watcher.addFile(manifest);
      const plan = planOrError(load, watcher);
      const summary = summaryOf(plan);
      const isBad = plan instanceof FarbkitError;
      if (summary === last.summary && (isBad || isUnchanged(plan, last.stamps, watcher))) {
        await watcher.changed;
      } else if (isBad) {
        last = { summary, stamps: [] };
        options.onBuild?.(plan);
      } else {
        const pass = new BuildPass(plan, options);
        try {
          result = await pass.run(runner, start);
        } catch (error) {
          if (!(error instanceof FarbkitError)) throw error;
          options.onBuild?.(error);
        }
        last = { summary, stamps: pass.stamps };
        options = { ...options, force: false };
      }
    } finally {
      watcher.close();
    }
    await setTimeout(DEBOUNCE_MS);
  }
  return result;
}
