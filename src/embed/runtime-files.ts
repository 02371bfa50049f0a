import { basename, join } from "node:path";
import { copy } from "../io/bytes.js";
import type { Files } from "../io/files.js";
import { withFile } from "../io/input.js";
import { packageFile } from "../io/package-file.js";

/**
 * Copies files of the package into `directory` by their base names: all of them, or none.
 * `output` is the file that the command writes next, which must not be one of them.
 */
export function writeRuntime(
  files: Files,
  directory: string,
  shipped: readonly string[],
  output?: string,
): void {
  const targets = shipped.map((file) => join(directory, basename(file)));
  files.checkSpares(output, targets);
  files.makeDirectory(directory);
  files.replace(targets, (sinks) => {
    for (const [i, path] of shipped.map(packageFile).entries()) {
      withFile(path, path, (source) => copy(source, sinks[i]));
    }
  });
}
