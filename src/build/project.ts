import { basename, dirname, resolve } from "node:path";
import { fail } from "../io/error.js";
import type { Files } from "../io/files.js";
import { hasWildcards } from "../io/glob.js";
import { checkInteger } from "../io/numbers.js";
import { withSlashes } from "../io/system-names.js";
import { quote } from "../io/text.js";
import { option, worded } from "../io/wording.js";
import { typedPipeline } from "./backslashes.js";
import type { CommandRunner } from "./job.js";
import { checkRule, readManifest } from "./manifest.js";
import type { BuildOptions, BuildResult } from "./options.js";
import { BuildPlan, type Project } from "./plan.js";
import { BuildPass } from "./run.js";
import { pathFrom } from "./sources.js";
import { watchProject } from "./watch.js";

const MANIFEST = "farbkit.toml";
const MAX_MANIFEST_MIB = 1;

function checkBuildOptions(options: BuildOptions): void {
  const { file, run, files = [], jobs = 1, watch, dryRun } = options;
  checkInteger(option("jobs"), jobs, 1, Number.MAX_SAFE_INTEGER);
  const texts = [file, run].filter((text) => text !== undefined);
  if (!Array.isArray(files) || [...texts, ...files].some((text) => typeof text !== "string")) {
    fail("usage", "`file` and `run` are text, and `files` is a list; give a string for each name");
  }
  if (run !== undefined && file !== undefined) {
    fail("usage", `${option("run")} takes the place of ${option("file")}; give only one`);
  }
  if (run === undefined && files.length > 0) {
    const manifest = worded("`file`", "--file");
    fail(
      "usage",
      `${quote(files[0])} has no rule; give ${option("run")}, or ${manifest} for a manifest`,
    );
  }
  if (watch && dryRun) {
    fail("usage", `${option("dryRun")} builds nothing to keep fresh; leave out ${option("watch")}`);
  }
}

function projectOfManifest(file: string, files: Files, runner: CommandRunner): Project {
  if (file === MANIFEST && !files.exists(file)) {
    fail(
      "usage",
      `there is no ${MANIFEST} here; write one as farbkit.toml(5) shows, or use ${option("file")} or ${option("run")}`,
    );
  }
  const rules = readManifest(files.read(file, MAX_MANIFEST_MIB), file);
  return {
    directory: resolve(files.pathOf(dirname(file))),
    manifest: basename(file),
    rules: rules.map((text) => checkRule(text, runner)),
    files: [],
  };
}

function projectOfRule(options: BuildOptions, files: Files, runner: CommandRunner): Project {
  const directory = resolve(files.pathOf("."));
  // A Windows shell passes patterns on unexpanded, and a quoted one lets --watch find new files.
  const isPattern = (name: string): boolean => hasWildcards(name) && !files.exists(name);
  const words = options.files?.map(withSlashes);
  const from = words?.filter(isPattern);
  const named = words?.filter((name) => !isPattern(name)) ?? [];
  const place = (): string => (options.asCommand ? "--run" : "`run`");
  return {
    directory,
    rules: [checkRule({ from, run: typedPipeline(options.run ?? ""), place }, runner)],
    files: named.map((name) => pathFrom(directory, name)),
  };
}

/** Builds what is stale. A job that fails is counted; only a bad manifest or option throws. */
export async function buildProject(
  options: BuildOptions,
  files: Files,
  runner: CommandRunner,
): Promise<BuildResult> {
  checkBuildOptions(options);
  const { file = MANIFEST, run } = options;
  const load = (): Project =>
    run === undefined
      ? projectOfManifest(file, files, runner)
      : projectOfRule(options, files, runner);
  if (options.watch) return watchProject(load, resolve(files.pathOf(file)), runner, options);
  const start = performance.now();
  return new BuildPass(new BuildPlan(load()), options).run(runner, start);
}
