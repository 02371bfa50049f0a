import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fail } from "../io/error.js";
import { packageFile } from "../io/package-file.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
import { tool as build } from "./build.js";
import { RULE_COMMANDS } from "./commands.js";
import { renderManual } from "./farbkit-help/mdoc.js";
import { tool as run } from "./run.js";
import { Context, type Surroundings } from "./shared/context.js";
import { Program, reportFailure, runnerOf } from "./shared/run.js";
import type { Tool } from "./shared/tool.js";
import { tool as tftpServe } from "./tftp-serve.js";

export const COMMANDS: ReadonlyMap<string, Tool> = new Map([
  ...RULE_COMMANDS,
  ["tftp-serve", tftpServe],
  ["build", build],
  ["run", run],
]);

/** The pages that are not named as their topics are. */
const PAGES = new Map([
  ["formats", "farbkit.7"],
  ["build", "farbkit-build"],
  ["run", "farbkit-run"],
  ["output", "farbkit-output.7"],
]);

/** The commands by the job that they serve, in the order of their use. One may serve several. */
const GROUPS: Readonly<Record<string, string>> = {
  "Build a game's art":
    "build ff2bit ff2sprite ff2map map2ff ff2level ff2pal pal2ff font2ff formats",
  "Put a picture on a display": "2ff ff-rotate ff-quantize ff2bit ff2lvgl lvgl2ff font2bit",
  "Look through a ROM, and edit it":
    "bit-find bit-browse bit-guess bit2ff ff2bit bit-compress bit-patch",
  "Work on farbfeld": `run png2ff ff2png ff-view ff-info ff-crop ff-enlarge ff-strip ff-uniq ff-color
    ff-singen ff-cosgen ff-glow ff-add ff-sub ff-mul ff-gamma ff-invert ff-chuffle`,
  "Embed and serve files": "mkllfs ivm64-fsgen fsgen tftp-serve",
};

function overview(): string {
  const row = (name: string): string => `  ${name.padEnd(14)}${COMMANDS.get(name)?.summary}\n`;
  const groups = Object.entries(GROUPS).map(
    ([job, names]) => `${job}:\n${names.split(/\s+/).map(row).join("")}`,
  );
  return `Usage: farbkit <command> [argument...]   run a command
       farbkit help <page>               read a man page
       farbkit --help | --version

${groups.join("\n")}
Example:
  farbkit bit2ff 128 auto nes -i tiles.chr -o tiles.png
`;
}

function refuseUnknown(what: string, name: string): never {
  const nearest = alternatives(nearestNames(name, [...COMMANDS.keys()]));
  fail(
    "usage",
    `unknown ${what} ${quote(name)} (nearest: ${nearest}); farbkit alone lists the commands`,
  );
}

/** A section may come first, as it does for `man`. */
function pageNamed([first, second]: readonly string[]): string {
  return /^\d$/.test(first) && second !== undefined ? `${second}.${first}` : first;
}

/** A local install or npx puts no page on the man path, so hand `man` the file, if there is a `man`. */
function showManual(topic: string, context: Context): number {
  const name = PAGES.get(topic) ?? topic;
  const page = [".1", ".5", "", ".7"]
    .map((section) => packageFile(`man/${name}${section}`))
    .find((path) => /^\w[\w.-]*$/.test(name) && existsSync(path));
  if (!page) refuseUnknown("page", topic);
  const env = context.surroundings.environment;
  const { error, status } = spawnSync("man", [page], { stdio: "inherit", env });
  if (error) context.print(renderManual(readFileSync(page, "utf8")));
  return status ?? 0;
}

/** Runs the command that `args` starts with, and returns its exit status. */
export function farbkit(args: readonly string[], surroundings: Surroundings): Promise<number> {
  const [name, ...rest] = args;
  const tool = COMMANDS.get(name);
  if (tool)
    return runnerOf(tool === build || tool === run ? `farbkit ${name}` : name, tool)(
      rest,
      surroundings,
    );

  const context = new Context("farbkit", surroundings);
  const program = new Program(context)
    .argument("[words...]")
    .passThroughOptions()
    .configureHelp({ formatHelp: overview })
    .action(([command, ...topic]: string[]) => {
      if (command !== undefined && command !== "help") refuseUnknown("command", command);
      if (topic.length === 0) context.print(overview());
      else context.status = showManual(pageNamed(topic), context);
    });
  return reportFailure(context, () => program.parse(args, { from: "user" }));
}
