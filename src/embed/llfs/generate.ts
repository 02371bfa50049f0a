import { fail } from "../../io/error.js";
import { deliver, type Outlet } from "../../io/files.js";
import { type OptionsOf, readOptions, textOption, unflaggedOption } from "../../io/options.js";
import { warnerOf, worded } from "../../io/wording.js";
import { EXCLUDE_OPTIONS, exclusion } from "../exclude.js";
import { writeRuntime } from "../runtime-files.js";
import { scanDirectory } from "./scan.js";
import { LLFS_RUNTIME, writeLlfsSource } from "./source.js";

export const MKLLFS_OPTIONS = {
  /** The files to embed, with those in its subfolders. */
  directory: unflaggedOption<string>(),
  ...EXCLUDE_OPTIONS,
  /** A directory to write llfs.h and llfs.c into. */
  runtime: textOption("DIR", "write llfs.h and llfs.c into DIR"),
  /** The C file to write. */
  output: unflaggedOption<string>(),
};

export type MkllfsOptions = OptionsOf<typeof MKLLFS_OPTIONS>;

export function generateLlfs(given: MkllfsOptions, outlet: Outlet): void {
  const options = readOptions(MKLLFS_OPTIONS, given);
  const { directory, output, runtime } = options;
  if (directory === undefined && (runtime === undefined || output !== undefined)) {
    fail("usage", `no ${worded("`directory`", "DIRECTORY")}; name the one that holds the files`);
  }
  const found =
    directory === undefined
      ? undefined
      : scanDirectory(directory, {
          outlet,
          output,
          warn: warnerOf(options),
          isExcluded: exclusion(options.exclude),
        });
  // Write the runtime first, as that may create the output's folder.
  if (runtime !== undefined) writeRuntime(outlet.files, runtime, LLFS_RUNTIME, options);
  if (found) deliver(outlet, output, (sink) => writeLlfsSource(found, sink));
}
