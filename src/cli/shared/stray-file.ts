import type { Command } from "commander";
import { FarbkitError } from "../../io/error.js";
import { alternatives, quote } from "../../io/text.js";
import type { Context } from "./context.js";

/** No format, colour or number has a slash or an extension. */
const FILE_LIKE = /[/\\]|\.\d?[a-z]\w*$/i;

/** In the place of a usage error that comes of a file's name among the operands, says what to write. */
export function strayFileError(
  program: Command,
  { files }: Context,
  error: FarbkitError,
): FarbkitError | undefined {
  const has = (flag: string): boolean => program.options.some(({ long }) => long === flag);
  if (error.kind !== "usage" || !has("--input")) return undefined;
  const isBlamed = (word: string): boolean =>
    error.message.startsWith("too many arguments") || error.message.includes(quote(word));
  const stray = program.args.find(
    (word) => isBlamed(word) && (FILE_LIKE.test(word) || files.exists(word)),
  );
  if (stray === undefined) return undefined;
  const others = [
    ...(has("--palette") ? ["--palette FILE for colours"] : []),
    ...(has("--output") && !has("--map") ? ["-o FILE to write it"] : []),
  ];
  return new FarbkitError(
    "usage",
    `${quote(stray)} looks like a file's name; use ${alternatives(["-i FILE to read it", ...others])}`,
  );
}
