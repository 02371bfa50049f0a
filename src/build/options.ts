import type { FarbkitError } from "../io/error.js";
import type { WarningOptions } from "../io/wording.js";

/** A job that ran, or that would run. */
export interface JobReport {
  /** Its source, or where its rule stands if that has no `from`. */
  readonly name: string;
  /** What a shell would run to the same effect. */
  readonly command: string;
  readonly failed: boolean;
  /** The errors and warnings of its commands, a line each. */
  readonly messages: readonly string[];
  /** The standard output of its last command, such as `ff2map --stats`. */
  readonly printed: Uint8Array;
  /** How many jobs of the build are settled, with this one. */
  readonly done: number;
  readonly total: number;
}

export interface BuildResult {
  /** In a dry run, the jobs that would run. */
  readonly built: number;
  readonly upToDate: number;
  readonly failed: number;
  readonly seconds: number;
}

/** Each option up to `watch` matches the flag or operand of the same name. */
export interface BuildOptions extends WarningOptions {
  /** The manifest; farbkit.toml by default. */
  readonly file?: string;
  /** One pipeline, in the place of a manifest. */
  readonly run?: string;
  /** The sources for `run`. Without a list it runs once, and with an empty one not at all. */
  readonly files?: readonly string[];
  readonly force?: boolean;
  readonly dryRun?: boolean;
  /** The most jobs that run at once; the number of cores by default. */
  readonly jobs?: number;
  /** Build again after each change, until `signal` is aborted. */
  readonly watch?: boolean;
  /** Starts no more jobs, and ends watching. */
  readonly signal?: AbortSignal;
  readonly onJob?: (job: JobReport) => void;
  /** Is called after each build. Under `watch`, a bad manifest comes here as an error. */
  readonly onBuild?: (outcome: BuildResult | FarbkitError) => void;
}
