// Checks and runs our commands for the rules of a build, and for `farbkit run`.

import { basename } from "node:path";
import { type Command, CommanderError } from "commander";
import {
  type CommandInfo,
  type CommandRunner,
  hasPlaceholder,
  type JobStreams,
} from "../../build/index.js";
import { commandMessage, fail } from "../../io/error.js";
import { Files, namesFile } from "../../io/files.js";
import { MemorySink, MemorySource } from "../../io/memory.js";
import { packageFile } from "../../io/package-file.js";
import { alternatives, nearestNames, quote } from "../../io/text.js";
import { RULE_COMMANDS } from "../commands.js";
import { Context, noTerminal, type Surroundings } from "../shared/context.js";
import { asFarbkitError, Program, type Runner, runnerOf } from "../shared/run.js";
import type { Tool } from "../shared/tool.js";

function toolNamed(name: string): Tool {
  if (name === "build" || name === "run" || name === "tftp-serve") {
    fail("usage", `a pipeline cannot run ${name}; run it from a shell or a Makefile`);
  }
  const tool = RULE_COMMANDS.get(name);
  if (tool) return tool;
  const nearest = alternatives(nearestNames(name, [...RULE_COMMANDS.keys()]));
  fail(
    "usage",
    `unknown command ${quote(name)} (nearest: ${nearest}); a pipeline runs only farbkit's commands, so run any other program from a shell or a Makefile`,
  );
}

/** A job has no terminal and no environment, so it gives the same bytes wherever it runs. */
export function surroundingsOf(streams: JobStreams): Surroundings {
  return {
    ...streams,
    input: noTerminal(streams.input),
    output: noTerminal(streams.output),
    errors: noTerminal(streams.errors),
    environment: {},
    terminalWidth: () => undefined,
    onInterrupt() {},
  };
}

/** A command's parser without its action. It does not check values that have placeholders. */
function parserOf(name: string, tool: Tool): Command {
  const nowhere = surroundingsOf({
    input: new MemorySource(new Uint8Array()),
    output: new MemorySink(),
    errors: new MemorySink(),
    files: new Files(),
    onWarning() {},
  });
  const context = new Context(name, nowhere);
  const program = new Program(context);
  tool.define(program, context);
  for (const option of program.options) {
    const { parseArg } = option;
    // The plan needs every value of -i.
    if (!parseArg || option.long === "--input") continue;
    option.argParser((text, earlier) => (hasPlaceholder(text) ? earlier : parseArg(text, earlier)));
  }
  return program.showSuggestionAfterError(false).action(() => {});
}

function refuse(program: Command, args: readonly string[], error: unknown): never {
  const name = program.name();
  const next = args.find((word) => RULE_COMMANDS.has(word));
  if (next)
    fail("usage", `${next} follows ${name} with no |; add one, or give it a rule of its own`);
  if (error instanceof CommanderError && error.exitCode === 0) {
    fail("usage", `${name}: --help and --version write no file; run them in a shell`);
  }
  if (error instanceof CommanderError && error.code === "commander.unknownOption") {
    const flag = /'([^=]*).*'/s.exec(error.message)?.[1] ?? "";
    const known = program.options.flatMap(({ long }) => long ?? []);
    const similar = known.filter((long) => flag.length > 3 && long.includes(flag.slice(1)));
    const nearest = alternatives(similar.length > 0 ? similar : nearestNames(flag, known));
    fail("usage", `${name} has no flag ${quote(flag)} (nearest: ${nearest}); see ${name} --help`);
  }
  const failure = asFarbkitError(name, error);
  if (!failure) throw error;
  fail("usage", `${name}: ${commandMessage(failure)}`);
}

function inspect([name, ...args]: readonly string[]): CommandInfo {
  const tool = toolNamed(name);
  const program = parserOf(name, tool);
  const named: string[] = [];
  for (const option of program.options) {
    if (!/FILE|PICTURE/.test(option.flags)) continue;
    program.on(`option:${option.name()}`, (value: string) => named.push(value));
  }
  try {
    program.parse(args, { from: "user" });
    if (!program.args.some(hasPlaceholder)) tool.check?.(program.opts(), program.args);
  } catch (error) {
    refuse(program, args, error);
  }
  const flags = program.opts();
  const written = (tool.outputs?.(flags, program.args) ?? [flags.output]).filter(namesFile);
  const numbered = tool.mayNumberFrames?.(flags) ? flags.output : undefined;
  const runtime = flags.runtime === undefined ? [] : (tool.runtime?.() ?? []);
  return {
    inputs: tool.takesManyInputs ? (flags.input ?? []) : [],
    named,
    outputs: [
      ...written.map((output) => ({ name: output, mayNumberFrames: output === numbered })),
      ...runtime.map((file) => ({ name: `${flags.runtime}/${basename(file)}`, runtimeOf: name })),
    ],
    isSlow: tool.isSlow === true,
  };
}

/** The runners that are not in use. Two builds in one program may want the same command at once. */
const idle = new Map<string, Runner>();

export async function runCommand(
  [name, ...args]: readonly string[],
  surroundings: Surroundings,
): Promise<number> {
  const runner = idle.get(name) ?? runnerOf(name, toolNamed(name));
  idle.delete(name);
  const status = await runner(args, surroundings);
  idle.set(name, runner);
  return status;
}

export const COMMAND_RUNNER: CommandRunner = {
  inspect,
  run: (command, streams) => runCommand(command, surroundingsOf(streams)),
  workerScript: packageFile("dist/commands/build.worker.js"),
};
