import type { MeasurableSource, Sink } from "../io/bytes.js";
import { commandMessage, FarbkitError } from "../io/error.js";
import { Files } from "../io/files.js";
import type { OpenFile } from "../io/input.js";
import { MemorySink } from "../io/memory.js";
import { Spool } from "../io/spool.js";
import { type CommitOptions, JobFiles, type UnwrittenOutputs } from "./job-files.js";
import type { CommandLine, Variables } from "./pipeline.js";
import { type JobStamps, type Stamp, stampName, stampOf, UNKNOWABLE } from "./stamp.js";

export interface CommandOutput {
  readonly name: string;
  /** The name of the command, if this is a file that its `--runtime` copies. */
  readonly runtimeOf?: string;
  /** A `%` in it may be a frame's number. The names are then not known until the command has run. */
  readonly mayNumberFrames?: boolean;
}

/** What we can tell about a command line without running it. */
export interface CommandInfo {
  /** The values of `-i`, if the command takes many inputs. */
  readonly inputs: readonly string[];
  /** The values of all flags that may name a file to read or write. */
  readonly named: readonly string[];
  readonly outputs: readonly CommandOutput[];
  readonly isSlow: boolean;
}

export interface JobStreams {
  readonly input: MeasurableSource;
  readonly output: Sink;
  readonly errors: Sink;
  readonly files: Files;
  /** Takes a command's warnings, which do not go to `errors`. */
  onWarning(command: string, text: string): void;
}

/** Runs the commands of a rule. This folder may not import them, so `cli/` passes one in. */
export interface CommandRunner {
  /** Throws a `FarbkitError` if the command or one of its flags is wrong. */
  inspect(command: CommandLine): CommandInfo;
  /** Returns the exit status. */
  run(command: CommandLine, streams: JobStreams): Promise<number>;
  /** A script that calls `serveJobs` with the same commands. Without one, all jobs share a thread. */
  readonly workerScript?: string;
}

/** One run of a rule's pipeline, with the placeholders filled in for one source. */
export interface BuildJob {
  /** Names the job in the record. It changes with the source, the commands and the `matches`. */
  readonly key: string;
  readonly source?: string;
  /** Its values of the rule's `each`. */
  readonly each: Variables;
  readonly commands: readonly CommandLine[];
  /** The files that each pattern of `-i` matches. */
  readonly matches: ReadonlyMap<string, readonly string[]>;
  readonly outputs: readonly string[];
}

/** A command's warning, or else a whole line of standard error. */
export type JobMessage = { readonly command: string; readonly text: string } | string;

export interface JobResult extends JobStamps {
  readonly failed: boolean;
  /** Whether a later build may skip the job if these stamps still hold. */
  readonly isRepeatable: boolean;
  readonly messages: readonly JobMessage[];
  readonly printed: Uint8Array;
}

/**
 * Runs each command to its end before the next, and returns the status of the first that fails, or
 * 0. `run` gets no input for the first command, and no output for the last.
 */
export async function runInTurn(
  commands: readonly CommandLine[],
  run: (command: CommandLine, input?: OpenFile, output?: Sink) => Promise<number>,
): Promise<number> {
  const pipes = commands.slice(1).map(() => new Spool());
  try {
    for (const [i, command] of commands.entries()) {
      const status = await run(command, pipes[i - 1], pipes[i]);
      if (status !== 0) return status;
    }
    return 0;
  } finally {
    for (const pipe of pipes) pipe.close();
  }
}

async function runPipeline(
  { source, commands }: BuildJob,
  runner: CommandRunner,
  streams: Omit<JobStreams, "input">,
): Promise<boolean> {
  const first = source === undefined ? new Spool() : streams.files.openForReading(source);
  try {
    const status = await runInTurn(commands, (command, input = first, output = streams.output) =>
      runner.run(command, { ...streams, input, output }),
    );
    return status === 0;
  } finally {
    first.close();
  }
}

export async function runJob(
  job: BuildJob,
  runner: CommandRunner,
  unwritten: UnwrittenOutputs,
  commitOptions: CommitOptions,
): Promise<JobResult> {
  const files = new JobFiles(job, unwritten);
  const output = new MemorySink();
  const messages: JobMessage[] = [];
  const linesOf = (bytes: Uint8Array): string[] => Buffer.from(bytes).toString().split("\n");
  const errors: Sink = { write: (bytes) => messages.push(...linesOf(bytes).filter(Boolean)) };
  const onWarning = (command: string, text: string): unknown => messages.push({ command, text });
  let outputs: Stamp[] | undefined;
  let isRepeatable = false;
  try {
    if (await runPipeline(job, runner, { files, output, errors, onWarning })) {
      isRepeatable = files.isRepeatable();
      outputs = files.commit(commitOptions);
    }
  } catch (error) {
    if (!(error instanceof FarbkitError)) throw error;
    errors.write(Buffer.from(`${commandMessage(error)}\n`));
  } finally {
    files.close();
  }
  return {
    inputs: files.inputs,
    // A failed job's outputs are stamped too, so that --watch retries it when one of them changes.
    outputs:
      outputs ?? job.outputs.map((name) => stampOf(new Files(files.directory), stampName(name))),
    failed: outputs === undefined,
    isRepeatable: isRepeatable && outputs?.every(({ content }) => content !== UNKNOWABLE) === true,
    messages,
    // A small Buffer is a view of Node's pool, and without a copy a worker would send the whole pool.
    printed: new Uint8Array(output.bytes()),
  };
}
