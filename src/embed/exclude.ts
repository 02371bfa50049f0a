import { posix } from "node:path";
import { fail } from "../io/error.js";
import { choicesOf, matches, type PatternPart, parsePattern } from "../io/glob.js";
import { listOption } from "../io/options.js";
import { option } from "../io/wording.js";
import { type RawName, shown } from "./host-files.js";

export const EXCLUDE_OPTIONS = {
  /** Patterns for files and folders to leave out, such as ".DS_Store" or "src/*.xcf". */
  exclude: listOption("GLOB", "leave out what matches; may be given again"),
};

/** `..` is no file's name, so `.*` must not leave out all of `../assets`. */
function sparingParent(part: PatternPart): PatternPart {
  return typeof part === "function" ? (name) => name !== ".." && part(name) : part;
}

/** Tells whether a path is left out: a pattern matches some run of its names, as in tar. */
export function exclusion(exclude: readonly string[] = []): (path: RawName) => boolean {
  if (
    !Array.isArray(exclude) ||
    exclude.some((glob) => typeof glob !== "string" || /^[./]?\/*$/.test(glob))
  ) {
    fail("usage", `${option("exclude")} lacks a pattern; give each as text, such as .DS_Store`);
  }
  const patterns = exclude
    .flatMap(choicesOf)
    .map((glob) => parsePattern(`**/${glob}/**`, true).map(sparingParent));
  return (path) =>
    patterns.some((parts) => matches(parts, posix.normalize(shown(path)).split("/"), true));
}
