import type { Command, OptionValues } from "commander";
import type { FarbkitError } from "../../io/error.js";
import type { Context } from "./context.js";

/** What `src/cli/NAME.ts` exports as `tool`. */
export interface Tool {
  /** One line in lower case, as in the NAME section of its man page. */
  readonly summary: string;
  /** Command lines for `--help`. Each also stands in the man page, where a test runs it. */
  readonly examples: readonly string[];
  /** Adds the arguments, the options and the action. */
  define(program: Command, context: Context): void;
  /** The files that a command line writes, where that is not just `-o`. */
  outputs?(flags: OptionValues, operands: readonly string[]): readonly (string | undefined)[];
  /** The files of the package that `--runtime` copies. */
  runtime?(): readonly string[];
  /** Refuses operands that no input could make right, so that a build says so once. */
  check?(flags: OptionValues, operands: readonly string[]): void;
  /** Whether a run on even a small input is worth a thread of its own. */
  readonly isSlow?: boolean;
  /** The exit status for a failure, where that is not always 1. */
  exitStatus?(error: FarbkitError): number;
}
