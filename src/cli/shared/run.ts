import { CommanderError } from "commander";
import {
  commandMessage,
  FarbkitError,
  isOutOfMemory,
  outOfMemory,
  readerHasGone,
} from "../../io/error.js";
import { printable } from "../../io/text.js";
import { Context } from "./context.js";
import { Program } from "./program.js";
import { checkForStrayFile } from "./stray-file.js";
import type { Surroundings } from "./surroundings.js";
import type { Tool } from "./tool.js";

/** The error as one that the user can mend, or undefined if it is a bug of ours. */
export function asFarbkitError(name: string, error: unknown): FarbkitError | undefined {
  if (error instanceof FarbkitError) return error;
  if (error instanceof CommanderError) {
    const cause = error.message.replace(/^error: |\.$/g, "").replace("\n(Did", " (did");
    return new FarbkitError("usage", `${cause}; see ${name} --help`);
  }
  return isOutOfMemory(error) ? outOfMemory(error) : undefined;
}

function reportBug(context: Context, error: unknown): void {
  context.complain("internal error; please report it, with the command line and what follows");
  const stack = (error instanceof Error && error.stack) || String(error);
  context.tell(`${stack.split("\n").map(printable).join("\n")}\n`);
}

/** Runs `work`, and turns its failure into words on stderr and an exit status. */
export async function reportFailure(
  context: Context,
  work: () => unknown,
  exitStatus?: Tool["exitStatus"],
): Promise<number> {
  try {
    await work();
    return context.status;
  } catch (error) {
    if (readerHasGone(error) || (error instanceof CommanderError && error.exitCode === 0)) return 0;
    const failure = asFarbkitError(context.name, error);
    if (failure) context.complain(commandMessage(failure));
    else reportBug(context, error);
    return (failure && exitStatus?.(failure)) ?? 1;
  }
}

/** Runs a command to its end, and returns its exit status. */
export type Runner = (args: readonly string[], surroundings: Surroundings) => Promise<number>;

function programOf(tool: Tool, context: Context): Program {
  const { name } = context;
  const examples = tool.examples.map((line) => `  ${line}\n`).join("");
  // A command with no launcher of its own is named as it is typed: "farbkit build".
  const manual = `man ${name.replace(" ", "-")}, or farbkit help ${name.split(" ").at(-1)}`;
  const program = new Program(context)
    .description(tool.summary)
    .addHelpText("after", `\nExample:\n${examples}\nManual: ${manual}`);
  tool.define(program, context);
  return program;
}

/** A runner sets up its parser once, so it is worth keeping. It takes one run at a time. */
export function runnerOf(name: string, tool: Tool): Runner {
  let kept: { context: Context; program: Program } | undefined;
  return async (args, surroundings) => {
    const context = kept?.context ?? new Context(name, surroundings);
    const program = kept?.program ?? programOf(tool, context);
    kept = { context, program };
    context.surroundings = surroundings;
    const work = (): Promise<unknown> =>
      program.parseAsync(args, { from: "user" }).catch((error: unknown) => {
        checkForStrayFile(program, context, error);
        throw error;
      });
    const status = await reportFailure(context, work, tool.exitStatus);
    context.close();
    return status;
  };
}
