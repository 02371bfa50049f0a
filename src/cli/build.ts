import { type BuildOptions, buildProject } from "../build/index.js";
import { Reporter } from "./farbkit-build/reporter.js";
import { TOOLBOX } from "./farbkit-build/toolbox.js";
import type { Context } from "./shared/context.js";
import { integerOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";

async function build(context: Context, flags: BuildOptions): Promise<void> {
  const reporter = new Reporter(context, flags.dryRun);
  const { failed } = await buildProject({ ...flags, ...reporter.options }, context.files, TOOLBOX);
  if (failed > 0) context.status = 1;
}

export const tool: Tool = {
  summary: "convert all of a project's art in one process (as farbkit build)",
  examples: ["farbkit build --run 'ff2bit nes -o build/{name}.chr' hero.png"],
  define(program, context) {
    program
      .usage(`[options]\n       farbkit build [options] --run <PIPELINE> [file...]`)
      .argument("[file...]", "the sources for --run")
      .option("-f, --file <MANIFEST>", "take the rules from MANIFEST, and not from farbkit.toml")
      .option("--run <PIPELINE>", "run this one rule on each file, with no manifest")
      .option("--watch", "build again after each change, until interrupted")
      .option("--force", "run every job, stale or not")
      .option("-n, --dry-run", "print the jobs that would run, and write nothing")
      .addOption(integerOption("-j, --jobs <N>", "run at most N at once (default: one a core)", 1))
      .action((files: string[], flags: BuildOptions) =>
        build(context, { ...flags, files: files.length > 0 ? files : undefined }),
      );
  },
};
