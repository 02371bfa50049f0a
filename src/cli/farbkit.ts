import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { FarbkitError } from "../io/error.js";
import { packageFile } from "../io/package-file.js";
import { nearestNames } from "../io/suggest.js";
import { alternatives, quote } from "../io/text.js";
import { tool as build } from "./build.js";
import { RULE_COMMANDS } from "./commands.js";
import { Context } from "./shared/context.js";
import { Program } from "./shared/program.js";
import { reportFailure, runnerOf } from "./shared/run.js";
import type { Surroundings } from "./shared/surroundings.js";
import type { Tool } from "./shared/tool.js";
import { tool as tftpServe } from "./tftp-serve.js";

export const COMMANDS: ReadonlyMap<string, Tool> = new Map([
  ...RULE_COMMANDS,
  ["tftp-serve", tftpServe],
  ["build", build],
]);

/** The pages that are not named as their topics are. */
const PAGES = new Map([
  ["formats", "farbkit.7"],
  ["build", "farbkit-build"],
]);

function overview(): string {
  const groups = new Map<string, string>();
  for (const [name, { group, summary }] of COMMANDS) {
    groups.set(group, `${groups.get(group) ?? ""}  ${name.padEnd(13)}${summary}\n`);
  }
  return `Usage: farbkit <command> [argument...]   run a command
       farbkit help <page>               read a man page
       farbkit --help | --version

${[...groups].map(([group, rows]) => `${group}:\n${rows}`).join("\n")}
Example:
  farbkit bit2ff 8 auto F8 < tiles.chr | farbkit ff2png > tiles.png
`;
}

function unknown(what: string, name: string): FarbkitError {
  const nearest = alternatives(nearestNames(name, [...COMMANDS.keys()]));
  return new FarbkitError(
    "usage",
    `unknown ${what} ${quote(name)} (nearest: ${nearest}); farbkit alone lists the commands`,
  );
}

/** A local install or npx puts no page on the man path, so hand `man` the file. */
function showManual(topic: string, { environment }: Surroundings): number {
  const name = PAGES.get(topic) ?? topic;
  const page = [".1", ".5", ""]
    .map((section) => packageFile(`man/${name}${section}`))
    .find((path) => /^\w[\w.-]*$/.test(name) && existsSync(path));
  if (!page) throw unknown("page", topic);
  const { error, status } = spawnSync("man", [page], { stdio: "inherit", env: environment });
  if (error) throw new FarbkitError("read", `cannot run man; install it, or read ${page}`);
  return status ?? 0;
}

/** Runs the command that `args` starts with, and returns its exit status. */
export function farbkit(args: readonly string[], surroundings: Surroundings): Promise<number> {
  const [name, ...rest] = args;
  const tool = COMMANDS.get(name);
  if (tool) return runnerOf(tool === build ? "farbkit build" : name, tool)(rest, surroundings);

  const context = new Context("farbkit", surroundings);
  const program = new Program(context)
    .argument("[words...]")
    .passThroughOptions()
    .configureHelp({ formatHelp: overview })
    .action(([command, topic]: (string | undefined)[]) => {
      if (command !== undefined && command !== "help") throw unknown("command", command);
      if (topic === undefined) context.print(overview());
      else context.status = showManual(topic, surroundings);
    });
  return reportFailure(context, () => program.parse(args, { from: "user" }));
}
