// Runs the jobs of a rule on the main thread, and on worker threads too if the jobs are slow.

import { setImmediate } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { type BuildJob, type CommandRunner, type JobResult, runJob } from "./job.js";
import { type CommitOptions, UnwrittenOutputs } from "./job-files.js";

/** For jobs quicker than this, the time that a worker saves is not worth its memory. */
const SLOW_JOB_MS = 5;

/** About how long a worker takes to start, and to compile its first job's code. */
const WORKER_START_MS = 100;

/** Jobs block the main thread, so it pauses this often for workers' messages and for timers. */
const PAUSE_EVERY_MS = 50;

/** The stale jobs of one rule. Each thread takes the next job when it is free. */
interface Batch extends CommitOptions {
  readonly jobs: readonly BuildJob[];
  readonly directory: string;
  /** The real paths of the outputs of this rule and the later ones. */
  readonly unwritten: ReadonlySet<string>;
  /** How many jobs have been taken. It is shared memory, as a busy thread cannot answer messages. */
  readonly taken: Int32Array;
}

/** A job's index in its batch, and its result. */
type Finished = readonly [index: number, result: JobResult];

/** Takes and runs jobs until none is left. */
async function* takeJobs(batch: Batch, runner: CommandRunner): AsyncGenerator<Finished> {
  const { jobs, taken } = batch;
  const unwritten = new UnwrittenOutputs(batch.directory, batch.unwritten);
  for (let i = Atomics.add(taken, 0, 1); i < jobs.length; i = Atomics.add(taken, 0, 1)) {
    yield [i, await runJob(jobs[i], runner, unwritten, batch)];
  }
}

/** The main function of a worker thread. */
export function serveJobs(runner: CommandRunner): void {
  const { parentPort } = require("node:worker_threads") as typeof import("node:worker_threads");
  parentPort?.on("message", async (batch: Batch) => {
    for await (const finished of takeJobs(batch, runner)) parentPort.postMessage(finished);
  });
}

export class WorkerPool {
  readonly #workers: Worker[] = [];
  /** Results that have not been reported yet. */
  readonly #finished: Finished[] = [];
  #failure?: unknown;
  #wake?: () => void;
  readonly #runner: CommandRunner;
  readonly #threads: number;
  readonly #signal?: AbortSignal;

  /** `threads` counts the main thread too. */
  constructor(runner: CommandRunner, threads: number, signal?: AbortSignal) {
    this.#runner = runner;
    this.#threads = threads;
    this.#signal = signal;
  }

  /** Calls `onResult` for each job as it ends. After an abort, no more are started. */
  async run(
    work: Omit<Batch, "taken">,
    isSlow: boolean,
    onResult: (job: BuildJob, result: JobResult) => void,
  ): Promise<void> {
    const { jobs } = work;
    const batch = { ...work, taken: new Int32Array(new SharedArrayBuffer(4)) };
    let unreported = jobs.length;
    const report = (): void => {
      for (const [index, result] of this.#finished.splice(0)) {
        unreported--;
        onResult(jobs[index], result);
      }
    };

    for (const worker of this.#workers) worker.postMessage(batch);
    if (isSlow) this.#grow(batch, jobs.length - 1);
    let [count, warmAt, pausedAt] = [0, 0, performance.now()];
    for await (const finished of takeJobs(batch, this.#runner)) {
      this.#finished.push(finished);
      const now = performance.now();
      // The first job also loads and compiles code, so its time says little of the others.
      if (count++ === 0) warmAt = now;
      else if (now - warmAt > WORKER_START_MS) this.#growFor(batch, (now - warmAt) / (count - 1));
      if (now - pausedAt > PAUSE_EVERY_MS) pausedAt = await setImmediate(performance.now());
      report();
      if (this.#signal?.aborted) break;
    }

    // After an abort, take the remaining jobs away from the workers and do not wait for them.
    unreported -= Math.max(0, jobs.length - Atomics.exchange(batch.taken, 0, jobs.length));
    for (report(); unreported > 0; report()) {
      if (this.#failure) throw this.#failure;
      await new Promise<void>((wake) => {
        this.#wake = wake;
      });
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.terminate()));
  }

  /** Starts as many workers as the remaining jobs would keep busy for twice their start-up time. */
  #growFor(batch: Batch, jobMs: number): void {
    const left = batch.jobs.length - Atomics.load(batch.taken, 0);
    if (jobMs < SLOW_JOB_MS) return;
    this.#grow(batch, Math.min(left - 1, Math.floor((left * jobMs) / (2 * WORKER_START_MS))));
  }

  /** Brings the number of workers up to `wanted`, as far as the limit allows. */
  #grow(batch: Batch, wanted: number): void {
    const { workerScript } = this.#runner;
    while (workerScript && this.#workers.length < Math.min(wanted, this.#threads - 1)) {
      const threads = require("node:worker_threads") as typeof import("node:worker_threads");
      // By default a worker opens process.stdout, which makes a shared pipe non-blocking.
      const worker = new threads.Worker(workerScript, { stdout: true, stderr: true, execArgv: [] });
      worker.on("message", (finished: Finished) => {
        this.#finished.push(finished);
        this.#wake?.();
      });
      worker.on("error", (error) => {
        this.#failure = error;
        this.#wake?.();
      });
      worker.postMessage(batch);
      this.#workers.push(worker);
    }
  }
}
