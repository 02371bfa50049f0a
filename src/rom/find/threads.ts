// Shares a search among all cores. This is the one file of the search that needs Node.

import { availableParallelism } from "node:os";
import type { MessagePort } from "node:worker_threads";
import { packageFile } from "../../io/package-file.js";
import { type FindOptions, findWith, type SearchAll } from "./find.js";
import type { Region, ScoredPlace } from "./region.js";
import { SectionSearch } from "./sections.js";

/** A thread takes about as long to start and warm up as to search a section. */
const SECTIONS_PER_THREAD = 2;

interface Work {
  readonly bytes: Uint8Array;
  readonly machine: string | undefined;
  /** How many sections have been taken. Like `bytes`, it is shared memory. */
  readonly taken: Int32Array;
  readonly port: MessagePort;
}

type Finished = readonly [index: number, found: ScoredPlace[]];

/** Most runs start no thread, and so do not load this. */
function workerThreads(): typeof import("node:worker_threads") {
  return require("node:worker_threads");
}

/** The main function of a worker thread. */
export function serveSections(): void {
  const { bytes, machine, taken, port }: Work = workerThreads().workerData;
  const sections = new SectionSearch(bytes, machine);
  for (let i = Atomics.add(taken, 0, 1); i < sections.count; i = Atomics.add(taken, 0, 1)) {
    port.postMessage([i, sections.search(i)] satisfies Finished);
  }
}

/** Starts a thread, and gives the port of its results and a way to stop it. */
function startWorker(work: Omit<Work, "port">): { results: MessagePort; stop(): void } {
  const { MessageChannel, Worker } = workerThreads();
  const { port1: results, port2: port } = new MessageChannel();
  // By default a worker opens process.stdout, which makes a shared pipe non-blocking.
  const worker = new Worker(packageFile("dist/commands/find.worker.js"), {
    workerData: { ...work, port },
    transferList: [port],
    stdout: true,
    stderr: true,
    execArgv: [],
  });
  // The main thread searches whatever a worker does not deliver, and so meets any bug itself.
  worker.on("error", () => {});
  return {
    results,
    stop() {
      results.close();
      void worker.terminate();
    },
  };
}

/**
 * The main thread takes sections too. When none is left, it does not wait for those that workers
 * still have, but searches them again. So the call needs no event loop, and outlasts a lost thread.
 */
const searchInThreads: SearchAll = (sections, onSearched) => {
  const { count, space } = sections;
  const threads = Math.min(availableParallelism(), Math.ceil(count / SECTIONS_PER_THREAD));
  const taken = new Int32Array(new SharedArrayBuffer(4));
  const bytes = new Uint8Array(new SharedArrayBuffer(threads > 1 ? sections.bytes.length : 0));
  bytes.set(sections.bytes.subarray(0, bytes.length));
  const workers = Array.from({ length: threads - 1 }, () =>
    startWorker({ bytes, machine: space.rom?.machine, taken }),
  );
  const found = new Array<ScoredPlace[] | undefined>(count);
  const receive = (): void => {
    for (const { results } of workers) {
      const next = (): Finished | undefined =>
        workerThreads().receiveMessageOnPort(results)?.message;
      for (let finished = next(); finished; finished = next()) {
        const [index, places] = finished;
        if (!found[index]) onSearched(sections.sizeOf(index));
        found[index] = places;
      }
    }
  };
  try {
    for (let i = Atomics.add(taken, 0, 1); i < count; i = Atomics.add(taken, 0, 1)) {
      found[i] = sections.search(i, onSearched);
      receive();
    }
    return Array.from({ length: count }, (_, i) => {
      receive();
      found[i] ??= sections.search(i, onSearched);
      return found[i];
    });
  } finally {
    for (const worker of workers) worker.stop();
  }
};

/** The regions of tiles in a ROM or a dump, in order. They do not overlap. */
export function findGraphicsInThreads(rom: Uint8Array, options: FindOptions = {}): Region[] {
  return findWith(searchInThreads, rom, options);
}
