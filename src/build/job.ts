import { commandMessage, FarbkitError } from "../io/error.js";
import { Files } from "../io/files.js";
import type { OpenFile } from "../io/input.js";
import { MemorySink } from "../io/memory.js";
import { Spool } from "../io/spool.js";
import { JobFiles } from "./job-files.js";
import type { Stamps } from "./record.js";
import { type Stamp, stampName, stampOf, UNKNOWABLE } from "./stamp.js";
import type { CommandLine, Streams, Toolbox } from "./toolbox.js";
import type { Upcoming } from "./upcoming.js";

/** One run of a rule's pipeline, with the names of one source put in. */
export interface Job {
  /** The same for any job that does the same. */
  readonly key: string;
  readonly source?: string;
  readonly commands: readonly CommandLine[];
  readonly outputs: readonly string[];
}

/** Where jobs run. */
export interface Workplace {
  readonly directory: string;
  /** A folder for files that are not yet whole, so that a killed build leaves none among outputs. */
  readonly staging?: string;
  /** The real paths of the outputs of this rule and the later ones. */
  readonly upcoming: ReadonlySet<string>;
}

export interface JobResult extends Stamps {
  readonly failed: boolean;
  /** Whether a later build may go by these stamps. */
  readonly isRepeatable: boolean;
  readonly messages: readonly string[];
  readonly printed: Uint8Array;
}

/** Runs each command to its end before the next, and stops at one that fails. */
async function runPipeline(
  { source, commands }: Job,
  toolbox: Toolbox,
  { files, output, errors }: Omit<Streams, "input">,
): Promise<boolean> {
  const pipes = commands.slice(1).map(() => new Spool());
  const first = source === undefined ? new Spool() : files.openForReading(source);
  const inputs: OpenFile[] = [first, ...pipes];
  try {
    for (const [i, command] of commands.entries()) {
      const streams = { input: inputs[i], output: pipes[i] ?? output, errors, files };
      if ((await toolbox.run(command, streams)) !== 0) return false;
    }
    return true;
  } finally {
    for (const input of inputs) input.close();
  }
}

export async function runJob(
  job: Job,
  toolbox: Toolbox,
  place: Workplace,
  upcoming: Upcoming,
): Promise<JobResult> {
  const files = new JobFiles(place.directory, upcoming, job);
  const [output, errors] = [new MemorySink(), new MemorySink()];
  let outputs: Stamp[] | undefined;
  let isRepeatable = false;
  try {
    if (await runPipeline(job, toolbox, { files, output, errors })) {
      isRepeatable = files.isRepeatable();
      outputs = files.commit(place.staging);
    }
  } catch (error) {
    if (!(error instanceof FarbkitError)) throw error;
    errors.write(Buffer.from(`${commandMessage(error)}\n`));
  } finally {
    files.close();
  }
  return {
    inputs: files.inputs,
    // A watching build tries a failed job again when something changes in the place of an output.
    outputs:
      outputs ?? job.outputs.map((name) => stampOf(new Files(place.directory), stampName(name))),
    failed: outputs === undefined,
    isRepeatable: isRepeatable && outputs?.every(({ content }) => content !== UNKNOWABLE) === true,
    messages: errors.bytes().toString().split("\n").slice(0, -1),
    // A copy, since a small Buffer is a view of a pool that would all go to another thread.
    printed: new Uint8Array(output.bytes()),
  };
}
