import { type Job, type JobResult, runJob, type Workplace } from "./job.js";
import type { Toolbox } from "./toolbox.js";
import { Upcoming } from "./upcoming.js";

/** Jobs that several threads share. Each takes the next when it is free. */
export interface Batch {
  readonly jobs: readonly Job[];
  readonly place: Workplace;
  /** How many have been taken, in shared memory: a busy thread could answer no message. */
  readonly taken: Int32Array;
}

export interface Finished {
  /** The job's place in its batch. */
  readonly index: number;
  readonly result: JobResult;
}

/** Takes and runs jobs until none is left. */
export async function* work(batch: Batch, toolbox: Toolbox): AsyncGenerator<Finished> {
  const { jobs, place, taken } = batch;
  const upcoming = new Upcoming(place.directory, place.upcoming);
  for (let index = Atomics.add(taken, 0, 1); index < jobs.length; ) {
    yield { index, result: await runJob(jobs[index], toolbox, place, upcoming) };
    index = Atomics.add(taken, 0, 1);
  }
}

/** The whole life of a worker thread. */
export function serveJobs(toolbox: Toolbox): void {
  const { parentPort } = require("node:worker_threads") as typeof import("node:worker_threads");
  parentPort?.on("message", async (batch: Batch) => {
    for await (const finished of work(batch, toolbox)) parentPort.postMessage(finished);
  });
}
