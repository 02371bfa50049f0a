import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { Files } from "../io/files.js";
import type { Warn } from "../io/wording.js";
import { warnerOf } from "../io/wording.js";
import { Crew } from "./crew.js";
import type { Job, JobResult } from "./job.js";
import type { BuildOptions, BuildResult } from "./options.js";
import type { Plan, Step } from "./plan.js";
import type { Entry } from "./record.js";
import { BuildRecord } from "./record.js";
import type { Rule } from "./rule.js";
import type { Stamp } from "./stamp.js";
import { nameOf, restamp } from "./stamp.js";
import type { Toolbox } from "./toolbox.js";
import { joinPipeline } from "./words.js";

/** A build that is killed keeps all but about this much of its work. */
const SAVE_EVERY_MS = 2000;

const NOT_RUN = { failed: false, messages: [], printed: new Uint8Array() };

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
  readonly #readTooSoon = new Set<string>();
  #savedAt = performance.now();

  constructor(
    private readonly plan: Plan,
    private readonly options: BuildOptions,
  ) {
    this.#warn = warnerOf(options);
    this.#files = new Files(plan.project.directory);
    this.#record = new BuildRecord(plan.project.directory, this.#warn);
    this.#total = plan.steps.reduce((sum, { jobs }) => sum + jobs.length, 0);
  }

  async finish(toolbox: Toolbox): Promise<Omit<BuildResult, "seconds">> {
    const { dryRun, signal, jobs: threads = availableParallelism() } = this.options;
    const crew = new Crew(toolbox, threads, signal);
    try {
      for (const [step, { rule, jobs }] of this.plan.steps.entries()) {
        if (signal?.aborted) break;
        const stale = { rule, jobs: jobs.filter((job) => !this.#isUpToDate(job, step)) };
        if (dryRun) this.#pretend(stale);
        else if (stale.jobs.length > 0) await this.#run(stale, step, crew);
      }
    } finally {
      await crew.dismiss();
    }
    if (!dryRun) this.#tidyRecord();
    return this.#counts;
  }

  #isUpToDate(job: Job, step: number): boolean {
    const { key } = job;
    const entry = this.options.force ? undefined : this.#record.get(key);
    if (!entry || entry.inputs.some((input) => this.#wouldChangeFirst(input))) return false;
    const inputs = restamp(this.#files, entry.inputs);
    const outputs = inputs && restamp(this.#files, entry.outputs);
    if (!inputs || !outputs) return false;
    // A file that has settled since need not be read again.
    const isNews = (stamp: Stamp): boolean =>
      stamp.isSettled === true && !entry.inputs.includes(stamp) && !entry.outputs.includes(stamp);
    if (inputs.some(isNews) || outputs.some(isNews)) this.#record.set(key, { inputs, outputs });
    this.#note(job, step, { inputs, outputs });
    this.#counts.upToDate++;
    return true;
  }

  #wouldChangeFirst(input: Stamp): boolean {
    return this.#wouldChange.size > 0 && this.#wouldChange.has(this.plan.paths.of(nameOf(input)));
  }

  #pretend({ rule, jobs }: Step): void {
    for (const job of jobs) {
      for (const output of job.outputs) {
        let path = this.plan.paths.of(output);
        // A new file changes its folder, and a new folder the one above.
        for (this.#wouldChange.add(path); !this.#files.exists(path); this.#wouldChange.add(path)) {
          path = dirname(path);
        }
      }
      this.#report(rule, job, NOT_RUN);
    }
  }

  #run(stale: Step, step: number, crew: Crew): Promise<void> {
    const place = { directory: this.plan.project.directory, staging: this.#record.openFolder() };
    return crew.run(stale, place, (index, result) => {
      const job = stale.jobs[index];
      const { inputs, outputs } = result;
      if (result.isRepeatable) this.#record.set(job.key, { inputs, outputs });
      this.#note(job, step, result);
      this.#report(stale.rule, job, result);
      if (performance.now() - this.#savedAt < SAVE_EVERY_MS) return;
      this.#record.save();
      this.#savedAt = performance.now();
    });
  }

  /** Keeps a job's stamps, and warns if it read what only a later job brings up to date. */
  #note(job: Job, step: number, { inputs, outputs }: Entry): void {
    for (const stamp of [...inputs, ...outputs]) this.stamps.push(stamp);
    for (const name of inputs.map(nameOf)) {
      const maker = name === job.source ? undefined : this.plan.makerOf(name);
      if (!maker || maker.step < step || maker.job === job || this.#readTooSoon.has(name)) continue;
      this.#readTooSoon.add(name);
      const [reader, writer] = [step, maker.step].map((i) => this.plan.steps[i].rule.place("run"));
      this.#warn(
        `${reader}: ${name} is read before ${writer} writes it; write it in an earlier rule`,
      );
    }
  }

  #report(rule: Rule, job: Job, result: Pick<JobResult, keyof typeof NOT_RUN>): void {
    const counts = this.#counts;
    const { failed, messages, printed } = result;
    counts[failed ? "failed" : "built"]++;
    this.options.onJob?.({
      name: job.source ?? rule.place("run"),
      command: joinPipeline(job.commands, job.source),
      failed,
      messages,
      printed,
      done: counts.built + counts.upToDate + counts.failed,
      total: this.#total,
    });
  }

  /** Entries of other manifests in the same folder stay, as long as their outputs do. */
  #tidyRecord(): void {
    const keys = new Set(this.plan.steps.flatMap(({ jobs }) => jobs.map(({ key }) => key)));
    const isStanding = (output: Stamp): boolean =>
      !this.plan.makerOf(nameOf(output)) && this.#files.exists(nameOf(output));
    this.#record.remove((key, { outputs }) => !keys.has(key) && !outputs.some(isStanding));
    this.#record.save();
  }
}
