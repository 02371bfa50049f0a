import { setImmediate } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import type { JobResult, Workplace } from "./job.js";
import type { Step } from "./plan.js";
import type { Toolbox } from "./toolbox.js";
import { type Batch, type Finished, work } from "./worker.js";

/** A job that takes less than this gains less from a worker than the worker costs in memory. */
const SLOW_JOB_MS = 5;

/** About what a worker needs to start, and to compile its first job's code. */
const WORKER_START_MS = 100;

/** Jobs block the thread, so it pauses this often for the messages of workers, and for timers. */
const PAUSE_EVERY_MS = 50;

/** Runs jobs on this thread, and calls in workers when they are slow. */
export class Crew {
  readonly #workers: Worker[] = [];
  #onMessage?: (finished: Finished) => void;
  #failure?: unknown;
  #wake?: () => void;
  readonly #toolbox: Toolbox;
  readonly #threads: number;
  readonly #signal?: AbortSignal;

  constructor(toolbox: Toolbox, threads: number, signal?: AbortSignal) {
    this.#toolbox = toolbox;
    this.#threads = threads;
    this.#signal = signal;
  }

  /** Calls `onResult` for each job as it ends. After an abort, no more are started. */
  async run(
    { rule, jobs }: Step,
    place: Workplace,
    onResult: (index: number, result: JobResult) => void,
  ): Promise<void> {
    const batch = { jobs, place, taken: new Int32Array(new SharedArrayBuffer(4)) };
    const arrived: Finished[] = [];
    let unreported = jobs.length;
    const report = (): void => {
      for (const { index, result } of arrived.splice(0)) {
        unreported--;
        onResult(index, result);
      }
    };
    this.#onMessage = (finished) => arrived.push(finished);

    for (const worker of this.#workers) worker.postMessage(batch);
    if (rule.isSlow) this.#hire(batch, jobs.length - 1);
    let [count, warmAt, pausedAt] = [0, 0, performance.now()];
    for await (const finished of work(batch, this.#toolbox)) {
      arrived.push(finished);
      const now = performance.now();
      // The first job also loads and compiles code, so its time says little of the others.
      if (count++ === 0) warmAt = now;
      else if (now - warmAt > WORKER_START_MS) this.#hireFor(batch, (now - warmAt) / (count - 1));
      if (now - pausedAt > PAUSE_EVERY_MS) pausedAt = await setImmediate(performance.now());
      report();
      if (this.#signal?.aborted) break;
    }

    unreported -= Math.max(0, jobs.length - Atomics.exchange(batch.taken, 0, jobs.length));
    for (report(); unreported > 0; report()) {
      if (this.#failure) throw this.#failure;
      await new Promise<void>((wake) => {
        this.#wake = wake;
      });
    }
  }

  async dismiss(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.terminate()));
  }

  #hireFor(batch: Batch, jobMs: number): void {
    const left = batch.jobs.length - Atomics.load(batch.taken, 0);
    if (jobMs < SLOW_JOB_MS) return;
    this.#hire(batch, Math.min(left - 1, Math.floor((left * jobMs) / (2 * WORKER_START_MS))));
  }

  /** Brings the number of workers up to `wanted`, as far as the limit allows. */
  #hire(batch: Batch, wanted: number): void {
    const { workerScript } = this.#toolbox;
    while (workerScript && this.#workers.length < Math.min(wanted, this.#threads - 1)) {
      const threads = require("node:worker_threads") as typeof import("node:worker_threads");
      // Left to itself, a worker opens process.stdout, which makes a shared pipe non-blocking.
      const worker = new threads.Worker(workerScript, { stdout: true, stderr: true, execArgv: [] });
      worker.on("message", (finished: Finished) => {
        this.#onMessage?.(finished);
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
