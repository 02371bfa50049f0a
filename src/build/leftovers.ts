// No output is ever deleted. So one stays when its source goes, and a rule that reads its folder
// still uses it. The record keeps such a file in an entry that no job has, and each build warns.

import { Files } from "../io/files.js";
import type { Warn } from "../io/wording.js";
import type { BuildPlan } from "./plan.js";
import type { BuildRecord } from "./record.js";
import { isFolder, nameOf, type Stamp } from "./stamp.js";

/** How the keys of entries that no job made begin. A job's key begins with a bracket. */
const DROPPED = "dropped ";
const SUSPECT = "suspect ";

export class Leftovers {
  readonly #record: BuildRecord;
  readonly #files: Files;
  readonly #manifest?: string;
  readonly #warn: Warn;
  /** Whether there are outputs of an earlier build, but no record of it. */
  readonly #isRecordLost: boolean;

  /** It must be made before any job runs. */
  constructor({ project, jobs }: BuildPlan, record: BuildRecord, warn: Warn) {
    this.#record = record;
    this.#files = new Files(project.directory);
    this.#manifest = project.manifest;
    this.#warn = warn;
    this.#isRecordLost =
      project.manifest !== undefined &&
      ![...record.entries.values()].some(({ manifest }) => manifest === project.manifest) &&
      [...jobs.values()]
        .flat()
        .some(({ outputs }) => outputs.some((name) => this.#files.exists(name)));
  }

  /** Keeps what the job `key` wrote last time, and is not among its `outputs` now. */
  noteDropped(key: string, outputs: readonly Stamp[]): void {
    const names = new Set(outputs.map(({ name }) => name));
    for (const stamp of this.#record.entries.get(key)?.outputs ?? []) {
      if (!names.has(stamp.name)) this.#keep(DROPPED, stamp);
    }
  }

  /** Warns of the leftovers among the files `used`, and drops the entries that have none on disk. */
  review(plan: BuildPlan, used: readonly Stamp[]): void {
    if (this.#isRecordLost) this.#findSuspects(plan, used);
    const keys = new Set([...plan.jobs.values()].flat().map(({ key }) => key));
    const unplanned = [...this.#record.entries].filter(([key]) => !keys.has(key));
    if (unplanned.length === 0) return;
    const stamps = new Map(used.map((stamp) => [plan.paths.of(nameOf(stamp)), stamp]));
    const warnings = new Set<string>();
    for (const [key, { manifest, outputs }] of unplanned) {
      const remaining = outputs
        .map(nameOf)
        .filter((name) => !plan.writes(name) && this.#files.exists(name));
      if (remaining.length === 0) this.#record.set(key, undefined);
      if (manifest === undefined || manifest !== this.#manifest) continue;
      for (const name of remaining) {
        const now = stamps.get(plan.paths.of(name));
        if (!now) continue;
        if (!key.startsWith(SUSPECT)) {
          warnings.add(`no rule writes ${name} any more, but one still reads it; delete it`);
        } else if (now.status === outputs[0].status) {
          warnings.add(
            `${name} is named like an output, but has no source, and a rule still reads it; delete it or, if it is your own, touch it`,
          );
        } else {
          this.#record.set(key, undefined);
        }
      }
    }
    for (const warning of warnings) this.#warn(warning);
  }

  /** With no record, only its name shows that a file may be the output of a source that is gone. */
  #findSuspects(plan: BuildPlan, used: readonly Stamp[]): void {
    const known = new Set(
      [...this.#record.entries.values()].flatMap(({ outputs }) =>
        outputs.map((stamp) => plan.paths.of(nameOf(stamp))),
      ),
    );
    for (const stamp of used) {
      const name = nameOf(stamp);
      if (isFolder(stamp) || plan.writes(name) || known.has(plan.paths.of(name))) continue;
      if (plan.hasOutputsLike(name)) this.#keep(SUSPECT, stamp);
    }
  }

  #keep(prefix: string, stamp: Stamp): void {
    this.#record.set(prefix + stamp.name, {
      manifest: this.#manifest,
      inputs: [],
      outputs: [stamp],
    });
  }
}
