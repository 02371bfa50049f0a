import type { BuildOptions, BuildResult, JobReport } from "../../build/index.js";
import { fail } from "../../io/error.js";
import { Files } from "../../io/files.js";
import { readOptions } from "../../io/options.js";
import { alternatives, nearestNames, plural, quote } from "../../io/text.js";
import { hasRegisteredFormats } from "../../machines/find.js";

/** Other calls only warn of an unknown option, but a misspelt `dryRun` must not start a build. */
function refuseUnknownKeys(options: BuildOptions, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) return;
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const nearest = alternatives(nearestNames(unknown, known));
  fail("usage", `there is no option ${quote(unknown)}; use ${nearest}`);
}

/**
 * Runs the stale jobs of a manifest, as `farbkit build` does. If any fail, the rest still run, and
 * then the promise is rejected.
 */
export async function build(options: BuildOptions = {}): Promise<BuildResult> {
  // A build needs every command, which a program that only converts should not have to load.
  const { BUILD_OPTIONS, buildProject } =
    require("../../build/index.js") as typeof import("../../build/index.js");
  const { COMMAND_RUNNER } = require("./command-runner.js") as typeof import("./command-runner.js");
  refuseUnknownKeys(options, [...Object.keys(BUILD_OPTIONS), "onWarning"]);
  const given = readOptions(BUILD_OPTIONS, options);
  let firstFailure: string | undefined;
  const onJob = (job: JobReport): void => {
    if (job.failed) firstFailure ??= `${job.name}: ${job.messages.at(-1)}`;
    given.onJob?.(job);
  };
  // A worker would not know the formats that this thread has registered.
  const workerScript = hasRegisteredFormats() ? undefined : COMMAND_RUNNER.workerScript;
  const runner = { ...COMMAND_RUNNER, workerScript };
  const result = await buildProject({ ...given, onJob }, new Files(), runner);
  if (given.watch) return result;
  given.signal?.throwIfAborted();
  if (result.failed > 0)
    fail("read", `${plural(result.failed, "job")} failed, first ${firstFailure}`);
  return result;
}
