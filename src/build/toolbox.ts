import type { MeasurableSource, Sink } from "../io/bytes.js";
import type { Files } from "../io/files.js";

/** A command's name, and then its arguments. */
export type CommandLine = readonly string[];

/** What can be told of a command line without running it. */
export interface CommandFacts {
  /** The files that it names as outputs. */
  readonly outputs: readonly string[];
  /** Whether it writes any file. Some, such as those of `--runtime`, are not among `outputs`. */
  readonly writes: boolean;
  readonly isSlow: boolean;
}

export interface Streams {
  readonly input: MeasurableSource;
  readonly output: Sink;
  readonly errors: Sink;
  readonly files: Files;
}

/** The commands that a rule may run. They stand above this folder, so `cli/` hands them in. */
export interface Toolbox {
  /** Throws a `FarbkitError` if the command or one of its flags is wrong. */
  inspect(command: CommandLine): CommandFacts;
  /** Returns the exit status. */
  run(command: CommandLine, streams: Streams): Promise<number>;
  /** A script that calls `serveJobs` with the same commands. Without one, all jobs share a thread. */
  readonly workerScript?: string;
}
