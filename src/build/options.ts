import type { FarbkitError } from "../io/error.js";
import { parseInteger } from "../io/numbers.js";
import {
  type OptionsOf,
  parsedOption,
  switchOption,
  textOption,
  unflaggedOption,
} from "../io/options.js";

/** A job that ran, or that would run. */
export interface JobReport {
  /** Its source file. If its rule has no `from`, the rule's place, such as `farbkit.toml:3`. */
  readonly name: string;
  /** A shell command that does the same. */
  readonly command: string;
  readonly failed: boolean;
  /** The errors and warnings of its commands, a line each. */
  readonly messages: readonly string[];
  /** The standard output of its last command, such as `ff2map --stats`. */
  readonly printed: Uint8Array;
  /** How many of the build's jobs have ended or were up to date, counting this one. */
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

const parseJobs = (text: string, flag: string): number => parseInteger(flag, text, 1);

export const BUILD_OPTIONS = {
  /** The manifest; farbkit.toml by default. */
  file: textOption("MANIFEST", "take the rules from MANIFEST, and not from farbkit.toml", "f"),
  /** One pipeline, in the place of a manifest. */
  run: textOption("PIPELINE", "run this one rule on each file, with no manifest"),
  /** The sources for `run`. Without a list it runs once, and with an empty one not at all. */
  files: unflaggedOption<readonly string[]>(),
  /** Build again after each change, until `signal` is aborted. */
  watch: switchOption("build again after each change, until interrupted"),
  force: switchOption("run every job, stale or not"),
  dryRun: switchOption("print the jobs that would run, and write nothing", "n"),
  /** The most jobs that run at once; the number of cores by default. */
  jobs: parsedOption<number>("N", "run at most N at once (default: one a core)", parseJobs, "j"),
  /** Once it is aborted, no more jobs start and watching ends. */
  signal: unflaggedOption<AbortSignal>(),
  onJob: unflaggedOption<(job: JobReport) => void>(),
  /** Is called after each build. Under `watch`, a bad manifest comes here as an error. */
  onBuild: unflaggedOption<(outcome: BuildResult | FarbkitError) => void>(),
};

export type BuildOptions = OptionsOf<typeof BUILD_OPTIONS>;
