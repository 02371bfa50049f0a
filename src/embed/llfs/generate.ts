import { fail } from "../../io/error.js";
import { deliver, type Outlet } from "../../io/files.js";
import { type WarningOptions, warnerOf, worded } from "../../io/wording.js";
import { type ExcludeOptions, exclusion } from "../exclude.js";
import { writeRuntime } from "../runtime-files.js";
import { scanDirectory } from "./scan.js";
import { LLFS_RUNTIME, writeLlfsSource } from "./source.js";

/** Each option matches the mkllfs argument or flag of the same name. */
export interface MkllfsOptions extends WarningOptions, ExcludeOptions {
  /** The files to embed, with those in its subfolders. */
  readonly directory?: string;
  /** The C file to write. */
  readonly output?: string;
  /** A directory to write llfs.h and llfs.c into. */
  readonly runtime?: string;
}

export function generateLlfs(options: MkllfsOptions, outlet: Outlet): void {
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
          isExcluded: exclusion(options),
        });
  // Write the runtime first, as that may create the output's folder.
  if (runtime !== undefined) writeRuntime(outlet.files, runtime, LLFS_RUNTIME, options);
  if (found) deliver(outlet, output, (sink) => writeLlfsSource(found, sink));
}
