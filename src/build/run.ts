import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { Files } from "../io/files.js";
import { IS_WINDOWS } from "../io/system-names.js";
import { type Warn, warnerOf } from "../io/wording.js";
import type { BuildJob, CommandRunner, JobMessage, JobResult } from "./job.js";
import { UnwrittenOutputs } from "./job-files.js";
import { Leftovers } from "./leftovers.js";
import type { BuildRule } from "./manifest.js";
import type { BuildOptions, BuildResult } from "./options.js";
import { joinPipeline } from "./pipeline.js";
import { BuildPlan } from "./plan.js";
import { BuildRecord } from "./record.js";
import { isFolder, type JobStamps, nameOf, restamp, type Stamp } from "./stamp.js";
import { jobName } from "./variables.js";
import { WorkerPool } from "./workers.js";

/** The record is saved this often, so that a killed build loses little work. */
const SAVE_EVERY_MS = 2000;

const NOT_RUN = { failed: false, messages: [], printed: new Uint8Array() };

/**
 * Whether this rule or a later one writes a job's input, or adds a file to that folder. Such a rule
 * may be newer than the job's entry, so the job must run again, which reports the wrong order.
 */
function isWrittenLater(job: BuildJob, input: Stamp, unwritten: UnwrittenOutputs): boolean {
  const name = nameOf(input);
  if (name === job.source) return false;
  const coming = isFolder(input) ? unwritten.namesIn(name, job.outputs) : [];
  const isNew = (child: string): boolean => !existsSync(unwritten.paths.of(`${name}/${child}`));
  return unwritten.has(name, job.outputs) || coming.some(isNew);
}

function messageLine(message: JobMessage, label: string): string {
  return typeof message === "string" ? message : `${message.command}: ${label}${message.text}`;
}

function countJobs({ jobs }: BuildPlan): number {
  return [...jobs.values()].flat().length;
}

/** One pass through a plan: it finds the stale jobs of each rule in turn, and runs them. */
export class BuildPass {
  /** Every file that the outcome depends on, as the jobs found or left it. */
  readonly stamps: Stamp[] = [];
  readonly #counts = { built: 0, upToDate: 0, failed: 0 };
  /** The real paths that are missing because a job failed. Jobs that fail for that are skipped. */
  readonly #missing = new Set<string>();
  #skipped = 0;
  /** Whether a job has read what a later rule writes. That may be the user's own file. */
  #isOutOfOrder = false;
  /** By a job's key, the outputs that the plan could not know. */
  readonly #extracted = new Map<string, string[]>();
  readonly #leftovers: Leftovers;
  #total: number;
  readonly #files: Files;
  readonly #record: BuildRecord;
  readonly #warn: Warn;
  /** In a dry run, the real paths of what would be written, and of the folders above. */
  readonly #wouldChange = new Set<string>();
  #savedAt = performance.now();
  #plan: BuildPlan;
  readonly #options: BuildOptions;

  constructor(plan: BuildPlan, options: BuildOptions) {
    this.#plan = plan;
    this.#options = options;
    this.#warn = warnerOf(options);
    this.#files = new Files(plan.project.directory);
    this.#record = new BuildRecord(plan.project.directory, this.#warn);
    this.#leftovers = new Leftovers(plan, this.#record, this.#warn);
    this.#total = countJobs(plan);
  }

  /** `start` is the time at which planning began. It throws if extracted files cause a clash. */
  async run(runner: CommandRunner, start: number): Promise<BuildResult> {
    const { dryRun, signal, jobs: threads = availableParallelism() } = this.#options;
    const pool = new WorkerPool(runner, threads, signal);
    try {
      for (const rule of this.#plan.project.rules) {
        if (signal?.aborted || this.#isOutOfOrder) break;
        for (const warning of this.#plan.warnings.get(rule) ?? []) this.#warn(warning);
        const jobs = this.#plan.jobs.get(rule) ?? [];
        const outputs = this.#plan.outputsFrom(rule);
        const unwritten = new UnwrittenOutputs(this.#plan.project.directory, outputs);
        const stale = jobs.filter((job) => !this.#isUpToDate(job, unwritten));
        if (dryRun) this.#dryRun(rule, stale);
        else if (stale.length > 0) await this.#runJobs(rule, stale, pool, unwritten);
        if (this.#extracted.size > this.#plan.extracted.size) this.#planAgain();
      }
    } finally {
      await pool.close();
    }
    if (!dryRun) {
      this.#leftovers.review(this.#plan, this.stamps);
      this.#record.save();
    }
    const result = { ...this.#counts, seconds: (performance.now() - start) / 1000 };
    this.#options.onBuild?.(result);
    return result;
  }

  /** Later rules get jobs for the extracted files, which are checked like any other output. */
  #planAgain(): void {
    if (!this.#options.dryRun) this.#record.save();
    this.#plan = new BuildPlan(this.#plan.project, undefined, new Map(this.#extracted));
    this.#total = countJobs(this.#plan);
  }

  #isUpToDate(job: BuildJob, unwritten: UnwrittenOutputs): boolean {
    const entry = this.#options.force ? undefined : this.#record.entries.get(job.key);
    if (!entry || entry.inputs.some((input) => this.#wouldChangeFirst(input))) return false;
    if (entry.inputs.some((input) => isWrittenLater(job, input, unwritten))) return false;
    const inputs = restamp(this.#files, entry.inputs);
    const outputs = inputs && restamp(this.#files, entry.outputs);
    if (!inputs || !outputs) return false;
    // If a file has become old enough to trust its times, save that, so it is not hashed again.
    const hasSettled = (now: readonly Stamp[], before: readonly Stamp[]): boolean =>
      now.some((stamp, i) => stamp.isSettled && stamp !== before[i]);
    if (hasSettled(inputs, entry.inputs) || hasSettled(outputs, entry.outputs))
      this.#remember(job, { inputs, outputs });
    this.#note(job, { inputs, outputs });
    this.#counts.upToDate++;
    return true;
  }

  #wouldChangeFirst(input: Stamp): boolean {
    return this.#wouldChange.size > 0 && this.#wouldChange.has(this.#plan.paths.of(nameOf(input)));
  }

  #dryRun(rule: BuildRule, jobs: readonly BuildJob[]): void {
    for (const job of jobs) {
      for (const output of job.outputs) {
        this.#wouldChange.add(this.#plan.paths.of(output));
        // A new file changes its folder, and a new folder the one above.
        for (const path of this.#absentPaths(output)) this.#wouldChange.add(dirname(path));
      }
      this.#report(rule, job, NOT_RUN);
    }
  }

  /** The real paths of a file and of the folders above it, as far as they do not exist. */
  *#absentPaths(name: string): Generator<string> {
    for (let path = this.#plan.paths.of(name); !this.#files.exists(path); path = dirname(path)) {
      yield path;
      // On Windows, even the drive may be missing.
      if (dirname(path) === path) return;
    }
  }

  #runJobs(
    rule: BuildRule,
    jobs: BuildJob[],
    pool: WorkerPool,
    later: UnwrittenOutputs,
  ): Promise<void> {
    const { directory } = this.#plan.project;
    const unwritten = this.#plan.outputsFrom(rule);
    const reserved = this.#plan.reservedAt(rule);
    const batch = { jobs, directory, unwritten, reserved, staging: this.#record.openFolder() };
    const isSlow = rule.commands.some((command) => command.isSlow);
    return pool.run(batch, isSlow, (job, result) => {
      if (result.isRepeatable) this.#remember(job, result);
      this.#note(job, result);
      if (result.failed) this.#handleFailure(rule, job, result, later);
      else this.#report(rule, job, result);
      if (performance.now() - this.#savedAt < SAVE_EVERY_MS) return;
      this.#record.save();
      this.#savedAt = performance.now();
    });
  }

  #handleFailure(rule: BuildRule, job: BuildJob, result: JobResult, later: UnwrittenOutputs): void {
    const names = result.inputs.map(nameOf);
    const isEarly = names.some((name) => name !== job.source && later.has(name, job.outputs));
    const lacksInput = names.some(
      (name) => this.#missing.has(this.#plan.paths.of(name)) && !this.#files.exists(name),
    );
    this.#isOutOfOrder ||= isEarly;
    if (lacksInput && !isEarly) this.#skipped++;
    else this.#report(rule, job, result);
    for (const output of job.outputs) {
      for (const path of this.#absentPaths(output)) this.#missing.add(path);
    }
  }

  #remember({ key }: BuildJob, { inputs, outputs }: JobStamps): void {
    this.#leftovers.noteDropped(key, outputs);
    this.#record.set(key, { manifest: this.#plan.project.manifest, inputs, outputs });
  }

  #note(job: BuildJob, { inputs, outputs }: JobStamps): void {
    for (const stamp of inputs.concat(outputs)) this.stamps.push(stamp);
    const planned = new Set(job.outputs);
    const others = outputs.map(nameOf).filter((name) => !planned.has(name));
    if (others.length > 0) this.#extracted.set(job.key, others);
  }

  #report(rule: BuildRule, job: BuildJob, result: Pick<JobResult, keyof typeof NOT_RUN>): void {
    const counts = this.#counts;
    const { failed, messages, printed } = result;
    counts[failed ? "failed" : "built"]++;
    const report = {
      // Finding a rule's line takes time, and most reports are never shown.
      get name() {
        return jobName(job.source ?? rule.place("run"), job.each);
      },
      command: joinPipeline(job.commands, job.source, IS_WINDOWS),
      failed,
      messages: messages.map((message) => messageLine(message, "warning: ")),
      printed,
      done: counts.built + counts.upToDate + counts.failed + this.#skipped,
      total: this.#total,
    };
    // The command prints the report's messages. A program gets those of a good job as warnings.
    if (!failed && !this.#options.asCommand) {
      for (const message of messages) this.#warn(`${report.name}: ${messageLine(message, "")}`);
    }
    this.#options.onJob?.(report);
  }
}
