import type { BuildOptions, BuildResult } from "../../build/index.js";
import { fail } from "../../io/error.js";
import { Files } from "../../io/files.js";
import { checkOptions } from "../../io/options.js";
import { plural } from "../../io/text.js";
import { hasRegisteredFormats } from "../../machines/formats.js";

/**
 * Runs the stale jobs of a manifest, as `farbkit build` does. If any fail, the rest still run, and
 * then the promise is rejected.
 */
export async function build(options: BuildOptions = {}): Promise<BuildResult> {
  // A build needs every command, which a program that only converts should not have to load.
  const { buildProject } = require("../../build/index.js") as typeof import("../../build/index.js");
  const { TOOLBOX } = require("./toolbox.js") as typeof import("./toolbox.js");
  const { onJob, onWarning, watch, signal } = checkOptions(options);
  let firstFailure: string | undefined;
  const result = await buildProject(
    {
      ...options,
      onJob(job) {
        const lines = job.messages.map((message) => `${job.name}: ${message}`);
        if (job.failed) firstFailure ??= lines.at(-1);
        else for (const line of lines) onWarning?.(line.replace(": warning: ", ": "));
        onJob?.(job);
      },
    },
    new Files(),
    // A worker would not know the formats that this thread has registered.
    hasRegisteredFormats() ? { ...TOOLBOX, workerScript: undefined } : TOOLBOX,
  );
  if (watch) return result;
  signal?.throwIfAborted();
  if (result.failed > 0)
    fail("read", `${plural(result.failed, "job")} failed, first ${firstFailure}`);
  return result;
}
