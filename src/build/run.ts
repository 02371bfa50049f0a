import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { Files } from "../io/files.js";
import { type Warn, warnerOf } from "../io/wording.js";
import type { BuildJob, CommandRunner, JobMessage, JobResult } from "./job.js";
import { UnwrittenOutputs } from "./job-files.js";
import type { BuildRule } from "./manifest.js";
import type { BuildOptions, BuildResult } from "./options.js";
import { joinPipeline } from "./pipeline.js";
import type { BuildPlan } from "./plan.js";
import { BuildRecord } from "./record.js";
import { isFolder, type JobStamps, nameOf, restamp, type Stamp } from "./stamp.js";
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

/** One pass through a plan: it finds the stale jobs of each rule in turn, and runs them. */
export class BuildPass {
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
  readonly #plan: BuildPlan;
  readonly #options: BuildOptions;

  constructor(plan: BuildPlan, options: BuildOptions) {
    this.#plan = plan;
    this.#options = options;
    this.#warn = warnerOf(options);
    this.#files = new Files(plan.project.directory);
    this.#record = new BuildRecord(plan.project.directory, this.#warn);
    this.#total = [...plan.jobs.values()].flat().length;
  }

  /** `start` is the time at which planning began. */
  async run(runner: CommandRunner, start: number): Promise<BuildResult> {
    const { dryRun, signal, jobs: threads = availableParallelism() } = this.#options;
    const pool = new WorkerPool(runner, threads, signal);
    for (const warning of this.#plan.warnings) this.#warn(warning);
    try {
      for (const [rule, jobs] of this.#plan.jobs) {
        if (signal?.aborted) break;
        const outputs = this.#plan.outputsFrom(rule);
        const unwritten = new UnwrittenOutputs(this.#plan.project.directory, outputs);
        const stale = jobs.filter((job) => !this.#isUpToDate(job, unwritten));
        if (dryRun) this.#dryRun(rule, stale);
        else if (stale.length > 0) await this.#runJobs(rule, stale, pool);
      }
    } finally {
      await pool.close();
    }
    if (!dryRun) this.#tidyRecord();
    const result = { ...this.#counts, seconds: (performance.now() - start) / 1000 };
    this.#options.onBuild?.(result);
    return result;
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
    this.#note({ inputs, outputs });
    this.#counts.upToDate++;
    return true;
  }

  #wouldChangeFirst(input: Stamp): boolean {
    return this.#wouldChange.size > 0 && this.#wouldChange.has(this.#plan.paths.of(nameOf(input)));
  }

  #dryRun(rule: BuildRule, jobs: readonly BuildJob[]): void {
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

  #runJobs(rule: BuildRule, jobs: BuildJob[], pool: WorkerPool): Promise<void> {
    const { directory } = this.#plan.project;
    const unwritten = this.#plan.outputsFrom(rule);
    const batch = { jobs, directory, unwritten, staging: this.#record.openFolder() };
    const isSlow = rule.commands.some((command) => command.isSlow);
    return pool.run(batch, isSlow, (job, result) => {
      if (result.isRepeatable) this.#remember(job, result);
      this.#note(result);
      this.#report(rule, job, result);
      if (performance.now() - this.#savedAt < SAVE_EVERY_MS) return;
      this.#record.save();
      this.#savedAt = performance.now();
    });
  }

  #remember({ key }: BuildJob, { inputs, outputs }: JobStamps): void {
    this.#record.set(key, { manifest: this.#plan.project.manifest, inputs, outputs });
  }

  #note({ inputs, outputs }: JobStamps): void {
    for (const stamp of inputs.concat(outputs)) this.stamps.push(stamp);
  }

  #report(rule: BuildRule, job: BuildJob, result: Pick<JobResult, keyof typeof NOT_RUN>): void {
    const counts = this.#counts;
    const { failed, messages, printed } = result;
    counts[failed ? "failed" : "built"]++;
    const report = {
      // Finding a rule's line takes time, and most reports are never shown.
      get name() {
        return job.source ?? rule.place("run");
      },
      command: joinPipeline(job.commands, job.source),
      failed,
      messages: messages.map((message) => messageLine(message, "warning: ")),
      printed,
      done: counts.built + counts.upToDate + counts.failed,
      total: this.#total,
    };
    // The command prints the report's messages. A program gets those of a good job as warnings.
    if (!failed && !this.#options.asCommand) {
      for (const message of messages) this.#warn(`${report.name}: ${messageLine(message, "")}`);
    }
    this.#options.onJob?.(report);
  }

  /** Drops the entry of a job that is no longer planned, once it has no leftover outputs on disk. */
  #tidyRecord(): void {
    const { jobs, project } = this.#plan;
    const keys = new Set([...jobs.values()].flat().map(({ key }) => key));
    const leftovers: string[] = [];
    for (const [key, { manifest, outputs }] of this.#record.entries) {
      if (keys.has(key)) continue;
      const remaining = outputs
        .map(nameOf)
        .filter((name) => !this.#plan.writes(name) && this.#files.exists(name));
      if (remaining.length === 0) this.#record.set(key, undefined);
      if (manifest !== undefined && manifest === project.manifest) leftovers.push(...remaining);
    }
    this.#record.save();
    if (leftovers.length > 0) this.#warnOfLeftovers(leftovers);
  }

  /** An output stays when its source is deleted, so a rule that reads its folder still uses it. */
  #warnOfLeftovers(leftovers: readonly string[]): void {
    const { paths } = this.#plan;
    const used = new Set(this.stamps.map((stamp) => paths.of(nameOf(stamp))));
    for (const name of new Set(leftovers.filter((leftover) => used.has(paths.of(leftover))))) {
      this.#warn(`no rule writes ${name} any more, but one still reads it; delete it`);
    }
  }
}
