import { Command, CommanderError, type ParseOptionsResult } from "commander";
import {
  commandMessage,
  FarbkitError,
  fail,
  isOutOfMemory,
  outOfMemory,
  readerHasGone,
} from "../../io/error.js";
import { VERSION } from "../../io/package-file.js";
import { exampleForWindows } from "../../io/shell.js";
import { IS_WINDOWS } from "../../io/system-names.js";
import { alternatives, printable, quote } from "../../io/text.js";
import { Context, type Surroundings } from "./context.js";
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
  const examples = tool.examples
    .map((line) => `  ${IS_WINDOWS ? exampleForWindows(line) : line}\n`)
    .join("");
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

/** No format, colour or number has a slash or an extension. */
const FILE_LIKE = /[/\\]|\.\d?[a-z]\w*$/i;

/** If `error` came of a file's name among the operands, fails with what to write in its place. */
function checkForStrayFile(program: Command, context: Context, error: unknown): void {
  const has = (flag: string): boolean => program.options.some(({ long }) => long === flag);
  const isExtra = error instanceof CommanderError && error.code === "commander.excessArguments";
  const isRefused = (word: string): boolean =>
    isExtra || (error instanceof FarbkitError && error.details.word === word);
  const stray = program.args.find(
    (word) => isRefused(word) && (FILE_LIKE.test(word) || context.files.exists(word)),
  );
  if (stray === undefined || !has("--input")) return;
  // A shell has probably turned `-i *.png` into several names.
  const isExpanded = has("--to-c") && program.opts().input !== undefined;
  const ways = [
    isExpanded ? "-i before each file or a quoted pattern to read several" : "-i FILE to read it",
    ...(has("--palette") ? ["--palette FILE for colours"] : []),
    ...(has("--output") && !has("--map") ? ["-o FILE to write it"] : []),
  ];
  fail("usage", `${quote(stray)} looks like a file's name; use ${alternatives(ways)}`);
}

/** No real argument can hold a NUL, so one in front hides a leading dash from commander. */
const SHIELD = "\0";

/** A commander program that throws instead of exiting, and takes `-0,1` or `-8` as an operand. */
export class Program extends Command {
  constructor(context: Context) {
    super(context.name);
    this.version(VERSION, "-V, --version", "print the version")
      .helpOption("-h, --help", "print this help")
      .exitOverride()
      .configureOutput({
        writeOut: (text) => context.print(text),
        outputError() {},
        // Commander's defaults open process.stdout, which makes a shared pipe non-blocking.
        getOutHelpWidth: () => 80,
        getOutHasColors: () => false,
      });
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    const takesValue = (flag: string | undefined): boolean =>
      flag !== undefined &&
      this.options.some(({ required, long, short }) => required && [long, short].includes(flag));
    const { operands, unknown } = super.parseOptions(
      args.map((arg, i) => (/^-\d/.test(arg) && !takesValue(args[i - 1]) ? SHIELD + arg : arg)),
    );
    const reveal = (arg: string): string => arg.replace(SHIELD, "");
    return { operands: operands.map(reveal), unknown: unknown.map(reveal) };
  }
}
