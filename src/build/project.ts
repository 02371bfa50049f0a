import { basename, dirname, resolve } from "node:path";
import { fail } from "../io/error.js";
import type { Files } from "../io/files.js";
import { hasWildcards } from "../io/glob.js";
import { checkInteger } from "../io/numbers.js";
import { checkOptions } from "../io/options.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
import { option, warnerOf, worded } from "../io/wording.js";
import { MAX_MANIFEST_MIB, readManifest } from "./manifest.js";
import type { BuildOptions, BuildResult } from "./options.js";
import { Plan, type Project } from "./plan.js";
import { checkRule } from "./rule.js";
import { Run } from "./run.js";
import { pathFrom } from "./sources.js";
import type { Toolbox } from "./toolbox.js";
import { watchProject } from "./watch.js";

const MANIFEST = "farbkit.toml";
const OPTIONS =
  "file run files force dryRun jobs watch signal onJob onBuild onWarning asCommand".split(" ");

function checkChoices(options: BuildOptions): void {
  const unknown = Object.keys(checkOptions(options)).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) {
    // A misspelt dryRun must not build.
    fail(
      "usage",
      `there is no option ${quote(unknown)}; use ${alternatives(nearestNames(unknown, OPTIONS))}`,
    );
  }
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

function projectOfManifest(file: string, files: Files, toolbox: Toolbox): Project {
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
    rules: rules.map((text) => checkRule(text, toolbox)),
    files: [],
  };
}

function projectOfRule(
  run: string,
  options: BuildOptions,
  files: Files,
  toolbox: Toolbox,
): Project {
  const directory = resolve(files.pathOf("."));
  // Windows' shells leave patterns to the program, and under watching they find new files too.
  const isPattern = (name: string): boolean => hasWildcards(name) && !files.exists(name);
  const from = options.files?.filter(isPattern);
  const named = options.files?.filter((name) => !isPattern(name)) ?? [];
  const place = (): string => (options.asCommand ? "--run" : "`run`");
  return {
    directory,
    rules: [checkRule({ from, run, place }, toolbox)],
    files: named.map((name) => pathFrom(directory, name)),
  };
}

/** Builds what is stale. A job that fails is counted; only a bad manifest or option throws. */
export async function buildProject(
  options: BuildOptions,
  files: Files,
  toolbox: Toolbox,
): Promise<BuildResult> {
  checkChoices(options);
  const { file = MANIFEST, run } = options;
  const load = (): Project =>
    run === undefined
      ? projectOfManifest(file, files, toolbox)
      : projectOfRule(run, options, files, toolbox);
  if (options.watch) {
    const manifest = run === undefined ? resolve(files.pathOf(file)) : undefined;
    return watchProject({
      load,
      home: resolve(files.pathOf(dirname(file))),
      manifest,
      toolbox,
      options,
    });
  }
  const start = performance.now();
  const counts = await new Run(new Plan(load(), warnerOf(options), () => {}), options).finish(
    toolbox,
  );
  const result = { ...counts, seconds: (performance.now() - start) / 1000 };
  options.onBuild?.(result);
  return result;
}
