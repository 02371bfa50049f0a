import { dirname, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { FarbkitError } from "../io/error.js";
import { Files } from "../io/files.js";
import { warnerOf } from "../io/wording.js";
import { Alarm } from "./alarm.js";
import type { BuildOptions, BuildResult } from "./options.js";
import { Plan, type Project } from "./plan.js";
import { RealPaths } from "./real-paths.js";
import { Run } from "./run.js";
import { isFolder, nameOf, restamp, type Stamp } from "./stamp.js";
import type { Toolbox } from "./toolbox.js";

/** A save takes several writes, or a rename and a write. This lets the editor finish. */
const SETTLE_MS = 60;

export interface Watched {
  load(): Project;
  /** The project's folder, as an absolute path. */
  readonly home: string;
  /** The manifest's absolute path, if there is one. */
  readonly manifest?: string;
  readonly toolbox: Toolbox;
  readonly options: BuildOptions;
}

interface Survey {
  readonly plan: Plan | FarbkitError;
  readonly warnings: readonly string[];
  /** Two surveys with the same summary would run and say the same things. */
  readonly summary: string;
}

/** Watches the folder of a file's name, and that of the file itself if the name is a link. */
function watchFile(alarm: Alarm, paths: RealPaths, path: string): void {
  alarm.add(dirname(path));
  alarm.add(dirname(paths.of(path)));
}

/** Makes the plan. Each folder is watched before it is read, so that no change slips between. */
function survey({ load, manifest }: Watched, alarm: Alarm): Survey {
  if (manifest !== undefined) watchFile(alarm, new RealPaths(dirname(manifest)), manifest);
  const warnings: string[] = [];
  try {
    const plan = new Plan(
      load(),
      (warning) => warnings.push(warning),
      (folder) => alarm.add(folder),
    );
    const keys = plan.steps.map(({ jobs }) => jobs.map(({ key }) => key));
    return { plan, warnings, summary: JSON.stringify([keys, warnings]) };
  } catch (error) {
    if (!(error instanceof FarbkitError)) throw error;
    return { plan: error, warnings, summary: error.message };
  }
}

function isUnchanged({ project, paths }: Plan, stamps: readonly Stamp[], alarm: Alarm): boolean {
  for (const stamp of stamps) {
    const path = resolve(project.directory, nameOf(stamp));
    watchFile(alarm, paths, path);
    if (isFolder(stamp)) alarm.add(path);
  }
  return restamp(new Files(project.directory), stamps) !== undefined;
}

/**
 * Builds, and builds again whenever the outcome could differ. Most events are about other files or
 * our own outputs, so each is only a reason to look. Returns the last result.
 */
export async function watchProject(watched: Watched): Promise<BuildResult> {
  let { options } = watched;
  const { signal, onBuild } = options;
  let result: BuildResult = { built: 0, upToDate: 0, failed: 0, seconds: 0 };
  let last: { summary?: string; stamps: readonly Stamp[] } = { stamps: [] };
  while (!signal?.aborted) {
    const alarm = new Alarm(watched.home, signal);
    try {
      const start = performance.now();
      const { plan, warnings, summary } = survey(watched, alarm);
      const isBad = plan instanceof FarbkitError;
      if (summary === last.summary && (isBad || isUnchanged(plan, last.stamps, alarm))) {
        await alarm.rung;
      } else if (isBad) {
        last = { summary, stamps: [] };
        onBuild?.(plan);
      } else {
        warnings.forEach(warnerOf(options));
        const run = new Run(plan, options);
        const counts = await run.finish(watched.toolbox);
        result = { ...counts, seconds: (performance.now() - start) / 1000 };
        last = { summary, stamps: run.stamps };
        options = { ...options, force: false };
        onBuild?.(result);
      }
    } finally {
      alarm.close();
    }
    await setTimeout(SETTLE_MS);
  }
  return result;
}
