import { basename, dirname, resolve } from "node:path";
import { isDynamicPattern } from "tinyglobby";
import { checkOptions } from "../io/arguments.js";
import { fail } from "../io/failure.js";
import type { Files } from "../io/files.js";
import { checkInteger } from "../io/numbers.js";
import { quote } from "../io/text.js";
import { option, warnerOf, worded } from "../io/wording.js";
import { MAX_MANIFEST_MIB, readManifest } from "./manifest.js";
import type { BuildOptions, BuildResult } from "./options.js";
import type { Project } from "./plan.js";
import { Plan } from "./plan.js";
import { checkRule } from "./rule.js";
import { Run } from "./run.js";
import { pathFrom } from "./sources.js";
import type { Toolbox } from "./toolbox.js";
import { watchProject } from "./watch.js";

const MANIFEST = "farbkit.toml";

function checkChoices(options: BuildOptions): void {
  const { file, run, files = [], jobs = 1, watch, dryRun } = checkOptions(options);
  checkInteger(option("jobs"), jobs, 1, Number.MAX_SAFE_INTEGER);
  const texts: unknown[] = [file ?? "", run ?? "", ...(Array.isArray(files) ? files : [undefined])];
  if (texts.some((text) => typeof text !== "string")) {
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
  named: readonly string[],
  files: Files,
  toolbox: Toolbox,
): Project {
  const directory = resolve(files.pathOf("."));
  // Windows' shells leave patterns to the program, and under watching they find new files too.
  const patterns = named.filter((name) => isDynamicPattern(name) && !files.exists(name));
  const from = named.length > 0 ? patterns : undefined;
  return {
    directory,
    rules: [checkRule({ from, run, place: () => "--run" }, toolbox)],
    files: named
      .filter((name) => !patterns.includes(name))
      .map((name) => pathFrom(directory, name)),
  };
}

/** Builds what is stale. A job that fails is counted; only a bad manifest or option throws. */
export async function buildProject(
  options: BuildOptions,
  files: Files,
  toolbox: Toolbox,
): Promise<BuildResult> {
  checkChoices(options);
  const { file = MANIFEST, run, files: named = [] } = options;
  const load = (): Project =>
    run === undefined
      ? projectOfManifest(file, files, toolbox)
      : projectOfRule(run, named, files, toolbox);
  if (options.watch) {
    const manifest = run === undefined ? resolve(files.pathOf(file)) : undefined;
    return watchProject({ load, manifest, toolbox, options });
  }
  const start = performance.now();
  const counts = await new Run(new Plan(load(), warnerOf(options), () => {}), options).finish(
    toolbox,
  );
  const result = { ...counts, seconds: (performance.now() - start) / 1000 };
  options.onBuild?.(result);
  return result;
}
