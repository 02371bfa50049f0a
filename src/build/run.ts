import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { Files } from "../io/files.js";
import { type Warn, warnerOf } from "../io/wording.js";
import { Crew } from "./crew.js";
import type { Job, JobResult } from "./job.js";
import type { BuildOptions, BuildResult } from "./options.js";
import type { Plan, Step } from "./plan.js";
import { BuildRecord, type Stamps } from "./record.js";
import type { Rule } from "./rule.js";
import { isFolder, nameOf, restamp, type Stamp } from "./stamp.js";
import type { Toolbox } from "./toolbox.js";
import { Upcoming } from "./upcoming.js";
import { joinPipeline } from "./words.js";

/** A build that is killed keeps all but about this much of its work. */
const SAVE_EVERY_MS = 2000;

const NOT_RUN = { failed: false, messages: [], printed: new Uint8Array() };

/** Whether a later rule, perhaps a new one, writes an input or adds to it. Running the job will tell. */
function mayComeTooSoon(job: Job, input: Stamp, upcoming: Upcoming): boolean {
  const name = nameOf(input);
  if (name === job.source) return false;
  const coming = isFolder(input) ? upcoming.namesIn(name, job.outputs) : [];
  const isNew = (child: string): boolean => !existsSync(upcoming.paths.of(`${name}/${child}`));
  return upcoming.has(name, job.outputs) || coming.some(isNew);
}

/** One pass through a plan: it finds the stale jobs of each rule in turn, and runs them. */
export class Run {
  /** Every file that the outcome depends on, as the jobs found or left it. */
  readonly stamps: Stamp[] = [];
  readonly #counts = { built: 0, upToDate: 0, failed: 0 };
  readonly #total: number;
  readonly #files: Files;
  readonly #record: BuildRecord;
  readonly #warn: Warn;
  /** In a dry run, the real paths of what would be written, and of the folders above. */
  readonly #wouldChange = new Set<string>();
  #savedAt = performance.now();
  readonly #plan: Plan;
  readonly #options: BuildOptions;

  constructor(plan: Plan, options: BuildOptions) {
    this.#plan = plan;
    this.#options = options;
    this.#warn = warnerOf(options);
    this.#files = new Files(plan.project.directory);
    this.#record = new BuildRecord(plan.project.directory, this.#warn);
    this.#total = plan.steps.reduce((sum, { jobs }) => sum + jobs.length, 0);
  }

  async finish(toolbox: Toolbox): Promise<Omit<BuildResult, "seconds">> {
    const { dryRun, signal, jobs: threads = availableParallelism() } = this.#options;
    const crew = new Crew(toolbox, threads, signal);
    try {
      for (const [step, { rule, jobs }] of this.#plan.steps.entries()) {
        if (signal?.aborted) break;
        const outputs = this.#plan.outputsFrom(step);
        const upcoming = new Upcoming(this.#plan.project.directory, outputs);
        const stale = { rule, jobs: jobs.filter((job) => !this.#isUpToDate(job, upcoming)) };
        if (dryRun) this.#pretend(stale);
        else if (stale.jobs.length > 0) await this.#run(stale, outputs, crew);
      }
    } finally {
      await crew.dismiss();
    }
    if (!dryRun) this.#tidyRecord();
    return this.#counts;
  }

  #isUpToDate(job: Job, upcoming: Upcoming): boolean {
    const { key } = job;
    const entry = this.#options.force ? undefined : this.#record.entries.get(key);
    if (!entry || entry.inputs.some((input) => this.#wouldChangeFirst(input))) return false;
    if (entry.inputs.some((input) => mayComeTooSoon(job, input, upcoming))) return false;
    const inputs = restamp(this.#files, entry.inputs);
    const outputs = inputs && restamp(this.#files, entry.outputs);
    if (!inputs || !outputs) return false;
    // A file that has settled since need not be read again.
    const isNews = (stamp: Stamp): boolean =>
      stamp.isSettled === true && !entry.inputs.includes(stamp) && !entry.outputs.includes(stamp);
    if (inputs.some(isNews) || outputs.some(isNews)) this.#remember(job, { inputs, outputs });
    this.#note({ inputs, outputs });
    this.#counts.upToDate++;
    return true;
  }

  #wouldChangeFirst(input: Stamp): boolean {
    return this.#wouldChange.size > 0 && this.#wouldChange.has(this.#plan.paths.of(nameOf(input)));
  }

  #pretend({ rule, jobs }: Step): void {
    for (const job of jobs) {
      for (const output of job.outputs) {
        let path = this.#plan.paths.of(output);
        // A new file changes its folder, and a new folder the one above.
        for (this.#wouldChange.add(path); !this.#files.exists(path); this.#wouldChange.add(path)) {
          path = dirname(path);
        }
      }
      this.#report(rule, job, NOT_RUN);
    }
  }

  #run(stale: Step, upcoming: ReadonlySet<string>, crew: Crew): Promise<void> {
    const place = {
      directory: this.#plan.project.directory,
      staging: this.#record.openFolder(),
      upcoming,
    };
    return crew.run(stale, place, (index, result) => {
      const job = stale.jobs[index];
      if (result.isRepeatable) this.#remember(job, result);
      this.#note(result);
      this.#report(stale.rule, job, result);
      if (performance.now() - this.#savedAt < SAVE_EVERY_MS) return;
      this.#record.save();
      this.#savedAt = performance.now();
    });
  }

  #remember({ key }: Job, { inputs, outputs }: Stamps): void {
    this.#record.set(key, { manifest: this.#plan.project.manifest, inputs, outputs });
  }

  #note({ inputs, outputs }: Stamps): void {
    for (const stamp of [...inputs, ...outputs]) this.stamps.push(stamp);
  }

  #report(rule: Rule, job: Job, result: Pick<JobResult, keyof typeof NOT_RUN>): void {
    const counts = this.#counts;
    const { failed, messages, printed } = result;
    counts[failed ? "failed" : "built"]++;
    this.#options.onJob?.({
      // Finding a rule's line takes time, and most reports are never shown.
      get name() {
        return job.source ?? rule.place("run");
      },
      command: joinPipeline(job.commands, job.source),
      failed,
      messages,
      printed,
      done: counts.built + counts.upToDate + counts.failed,
      total: this.#total,
    });
  }

  /** The entry of a job that is not in the plan stays as long as its outputs do. */
  #tidyRecord(): void {
    const { steps, project } = this.#plan;
    const keys = new Set(steps.flatMap(({ jobs }) => jobs.map(({ key }) => key)));
    const leftovers: string[] = [];
    for (const [key, { manifest, outputs }] of this.#record.entries) {
      if (keys.has(key)) continue;
      const standing = outputs
        .map(nameOf)
        .filter((name) => !this.#plan.makes(name) && this.#files.exists(name));
      if (standing.length === 0) this.#record.set(key, undefined);
      if (manifest !== undefined && manifest === project.manifest) leftovers.push(...standing);
    }
    this.#record.save();
    if (leftovers.length > 0) this.#warnOfLeftovers(leftovers);
  }

  /** An output outlives its source, and a rule that takes a whole folder would go on shipping it. */
  #warnOfLeftovers(leftovers: readonly string[]): void {
    const { paths } = this.#plan;
    const used = new Set(this.stamps.map((stamp) => paths.of(nameOf(stamp))));
    for (const name of new Set(leftovers.filter((leftover) => used.has(paths.of(leftover))))) {
      this.#warn(`no rule writes ${name} any more, but one still reads it; delete it`);
    }
  }
}
