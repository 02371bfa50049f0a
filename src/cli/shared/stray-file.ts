import { type Command, CommanderError } from "commander";
import { FarbkitError, fail } from "../../io/error.js";
import { alternatives, quote } from "../../io/text.js";
import type { Context } from "./context.js";

/** No format, colour or number has a slash or an extension. */
const FILE_LIKE = /[/\\]|\.\d?[a-z]\w*$/i;

/** If `error` came of a file's name among the operands, fails with what to write in its place. */
export function checkForStrayFile(program: Command, context: Context, error: unknown): void {
  const has = (flag: string): boolean => program.options.some(({ long }) => long === flag);
  const isExtra = error instanceof CommanderError && error.code === "commander.excessArguments";
  const isRefused = (word: string): boolean =>
    isExtra || (error instanceof FarbkitError && error.word === word);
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
