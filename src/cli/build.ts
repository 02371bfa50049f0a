import {
  BUILD_OPTIONS,
  type BuildOptions,
  type BuildResult,
  buildProject,
  type JobReport,
} from "../build/index.js";
import { commandMessage, FarbkitError, readerHasGone } from "../io/error.js";
import { printable } from "../io/text.js";
import { COMMAND_RUNNER } from "./farbkit-build/command-runner.js";
import type { Context } from "./shared/context.js";
import { StatusLine } from "./shared/status-line.js";
import { defineTool, type Tool } from "./shared/tool.js";

const BAR_WIDTH = 24;

function bar({ done, total, name }: JobReport): string {
  const filled = "#".repeat(Math.floor((BAR_WIDTH * done) / total));
  return `[${filled.padEnd(BAR_WIDTH, ".")}] ${done}/${total} ${name}`;
}

function summary({ built, upToDate, failed, seconds }: BuildResult, isDryRun: boolean): string {
  const counts = `${built} ${isDryRun ? "to build" : "built"}, ${upToDate} up to date`;
  return `${counts}${failed > 0 ? `, ${failed} failed` : ""}, ${seconds.toFixed(1)} s\n`;
}

/** The callbacks that print a build: messages and a progress bar on stderr, counts on stdout. */
function reporting(context: Context, isDryRun = false): BuildOptions {
  const { errors, environment } = context.surroundings;
  const hasBar = !isDryRun && errors.isTerminal() && environment.TERM !== "dumb";
  const line = hasBar ? new StatusLine((text) => context.tell(text)) : undefined;

  function complain(message: string): void {
    line?.erase();
    context.complain(message);
  }

  function print(text: string): void {
    line?.erase();
    try {
      context.print(text);
    } catch (error) {
      // A reader that exits early, as `head` does, must not stop the build or hide its status.
      if (!readerHasGone(error)) throw error;
    }
  }

  return {
    asCommand: true,
    onWarning: (message) => complain(`warning: ${message}`),
    onJob(job) {
      if (isDryRun) print(`${printable(job.command)}\n`);
      for (const message of job.messages) {
        line?.erase();
        context.tell(`${printable(job.name)}: ${message}\n`);
      }
      for (const text of Buffer.from(job.printed).toString().split("\n")) {
        if (text !== "") print(`${printable(`${job.name}: ${text}`)}\n`);
      }
      if (line?.isDue) line.draw(bar(job));
    },
    onBuild(outcome) {
      if (outcome instanceof FarbkitError) complain(commandMessage(outcome));
      else print(summary(outcome, isDryRun));
    },
  };
}

export const tool: Tool = defineTool({
  summary: "convert all of a project's art in one process (as farbkit build)",
  examples: ["farbkit build --run 'ff2bit nes -o build/{name}.chr' hero.png"],
  usage: "[options]\n       farbkit build [options] --run <PIPELINE> [file...]",
  operands: { "[file...]": "the sources for --run" },
  options: BUILD_OPTIONS,
  async run(context, flags, operands) {
    const files = operands.length > 0 ? operands : undefined;
    const options = { ...flags, files, ...reporting(context, flags.dryRun) };
    const { failed } = await buildProject(options, context.files, COMMAND_RUNNER);
    if (failed > 0) context.status = 1;
  },
});
