import { posix } from "node:path";
import picomatch from "picomatch";
import { fail } from "../io/failure.js";
import { plainGlob } from "../io/glob.js";
import { option } from "../io/wording.js";
import { type RawName, shown } from "./host-files.js";

export interface ExcludeOptions {
  /** Patterns for files and folders to leave out, such as ".DS_Store" or "src/*.xcf". */
  readonly exclude?: readonly string[];
}

/** Tells whether a path is left out: a pattern matches some run of its names, as in tar. */
export function exclusion({ exclude = [] }: ExcludeOptions): (path: RawName) => boolean {
  if (!Array.isArray(exclude) || exclude.some((glob) => typeof glob !== "string" || glob === "")) {
    fail("usage", `${option("exclude")} lacks a pattern; give each as text, such as .DS_Store`);
  }
  if (exclude.length === 0) return () => false;
  const matches = picomatch(
    exclude.map((glob) => plainGlob(posix.normalize(glob).replace(/(?<=.)\/$/, ""))),
    { dot: true, posix: true, nonegate: true },
  );
  return (path) => {
    const names = posix.normalize(shown(path)).split("/");
    return names.some((_, start) =>
      names.some((_, end) => end >= start && matches(names.slice(start, end + 1).join("/"))),
    );
  };
}
