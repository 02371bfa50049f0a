// Joins a command to the process that it runs in. No other code but launch.ts touches `process`.

import { fstatSync } from "node:fs";
import { applyFilter, type Filter } from "../filters/index.js";
import type { Sink, Source } from "../io/bytes.js";
import { DescriptorSink } from "../io/descriptor.js";
import { EXIT_STATUS, FarbkitError, readerHasGone } from "../io/error.js";
import { Files } from "../io/files.js";
import { DescriptorSource } from "../io/input.js";
import { IS_WINDOWS } from "../io/system-names.js";
import { Context, type Surroundings } from "./shared/context.js";

function terminalTest(descriptor: number): () => boolean {
  // node:tty takes a tenth of a short run to load, and files and pipes can be told without it.
  return () =>
    fstatSync(descriptor).isCharacterDevice() &&
    (require("node:tty") as typeof import("node:tty")).isatty(descriptor);
}

function standardSink(descriptor: number, name: string): Surroundings["output"] {
  const isTerminal = terminalTest(descriptor);
  return Object.assign(new DescriptorSink(descriptor, name), { descriptor, isTerminal });
}

const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Node runs a signal's handler only between tasks, so having one lets blocking code finish. */
class ProcessFiles extends Files {
  #deferrals = 0;

  override deferInterrupts(): void {
    if (this.#deferrals++ === 0) for (const signal of INTERRUPTS) process.on(signal, this.#die);
    // Signals are polled for between one round of immediates and the next.
    setImmediate(() =>
      setImmediate(() => {
        if (--this.#deferrals === 0) this.#stopDeferring();
      }),
    );
  }

  #stopDeferring(): void {
    for (const signal of INTERRUPTS) process.off(signal, this.#die);
  }

  /** A shell stops its script or loop only if the command dies of the signal itself. */
  readonly #die = (signal: NodeJS.Signals): void => {
    this.#stopDeferring();
    process.kill(process.pid, signal);
  };
}

function processSurroundings(): Surroundings {
  const output = standardSink(1, "standard output");
  const errors = standardSink(2, "standard error");
  return {
    input: Object.assign(new DescriptorSource(0, "standard input"), {
      descriptor: 0,
      isTerminal: terminalTest(0),
      // PowerShell sets this variable, but on Windows every program has it.
      isFromPowerShell: IS_WINDOWS || "PSModulePath" in process.env,
    }),
    output,
    errors,
    files: new ProcessFiles(),
    environment: process.env,
    // Before a pager, only standard error is still the terminal.
    terminalWidth: () =>
      (output.isTerminal() && process.stdout.columns) ||
      (errors.isTerminal() && process.stderr.columns) ||
      undefined,
    onInterrupt(stop) {
      // The handlers stay, as npx passes on a Ctrl-C that the terminal has already delivered.
      for (const signal of INTERRUPTS) process.on(signal, stop);
    },
  };
}

/** Runs a command that gives its exit status, on the streams and files of this process. */
export async function runInProcess(
  command: (surroundings: Surroundings) => Promise<number>,
): Promise<void> {
  // Desktops set this to tune their own text. Ours asks for the interpreter of hints that fontconvert
  // uses, which also puts an accent on a whole pixel. FreeType's binding has no other way to choose it.
  process.env.FREETYPE_PROPERTIES = "truetype:interpreter-version=35";
  const status = await command(processSurroundings());
  if (status !== 0) process.exitCode = status;
}

/**
 * Runs `filter` from standard input to standard output, as the command `name`. A `FarbkitError`
 * becomes one line on stderr and an exit status. Any other error is a bug in the filter, so it is
 * passed on, with its stack.
 */
export function runFilter(name: string, filter: Filter): Promise<void> {
  return runInProcess(async (surroundings) => {
    const context = new Context(name, surroundings);
    // Each end is opened on use, so that a terminal is refused only where a picture would meet it.
    const source: Source = {
      read: (into, least) => context.input().read(into, least),
      peek: (count, mayWait) => context.input().peek?.(count, mayWait),
      isFromPowerShell: surroundings.input.isFromPowerShell,
    };
    const sink: Sink = { write: (bytes) => context.write({}, "binary", (out) => out.write(bytes)) };
    try {
      await applyFilter(filter, process.argv.slice(2), source, sink);
      return EXIT_STATUS.ok;
    } catch (error) {
      if (!(error instanceof FarbkitError)) throw error;
      if (readerHasGone(error)) return EXIT_STATUS.ok;
      context.complain(error.message);
      return EXIT_STATUS[error.kind];
    }
  });
}
