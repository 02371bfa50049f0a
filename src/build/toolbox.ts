import type { MeasurableSource, Sink } from "../io/bytes.js";
import type { Files } from "../io/files.js";

/** A command's name, and then its arguments. */
export type CommandLine = readonly string[];

export interface Output {
  readonly name: string;
  /** The command whose `--runtime` writes it, if that is where it comes from. */
  readonly runtimeOf?: string;
}

/** What can be told of a command line without running it. */
export interface CommandFacts {
  readonly outputs: readonly Output[];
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
