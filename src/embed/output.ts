import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { copy } from "../io/bytes.js";
import { attempt } from "../io/descriptor.js";
import { Files, type Outlet } from "../io/files.js";
import { asBuffer, withFile } from "../io/input.js";
import { collect } from "../io/memory.js";
import { packageFile } from "../io/package-file.js";
import { type WarningOptions, warnerOf } from "../io/wording.js";

/** Runs a generator for the library, and returns what its command would print. */
export function printed(generate: (outlet: Outlet) => void): Buffer {
  return asBuffer(collect((output) => generate({ files: new Files(), output })));
}

interface Copy {
  /** A path for the system. */
  readonly from: string;
  /** A name as the user would write it. */
  readonly to: string;
}

/** A backup of the file that is about to be replaced, or none if its bytes would not change. */
function backupOf(files: Files, { from: shipped, to: name }: Copy): Copy[] {
  const path = files.pathOf(name);
  const differs = attempt("read", name, () => {
    const stats = existsSync(path) ? statSync(path) : undefined;
    const wanted = readFileSync(shipped);
    return stats?.isFile() && !(stats.size === wanted.length && wanted.equals(readFileSync(path)));
  });
  if (!differs) return [];
  let number = 1;
  while (existsSync(`${path}.~${number}~`)) number++;
  return [{ from: path, to: `${name}.~${number}~` }];
}

/**
 * Copies files of the package into `directory` by their base names: all of them, or none. The
 * `output`, which is written next, must not be one of them.
 */
export function writeRuntime(
  files: Files,
  directory: string,
  shipped: readonly string[],
  options: WarningOptions & { readonly output?: string },
): void {
  const runtime = shipped.map((file) => ({
    from: packageFile(file),
    to: join(directory, basename(file)),
  }));
  files.makeDirectory(directory);
  files.checkOutputs([...runtime.map(({ to }) => to), options.output]);
  const backups = runtime.flatMap((file) => backupOf(files, file));
  const copies = [...backups, ...runtime];
  files.replace(
    copies.map(({ to }) => to),
    (sinks) => {
      for (const [i, { from }] of copies.entries()) {
        withFile(from, from, (source) => copy(source, sinks[i]));
      }
    },
  );
  for (const { to } of backups) {
    warnerOf(options)(
      `${to.replace(/\.~\d+~$/, "")} was edited, or came from another release; it is replaced, and kept as ${to}`,
    );
  }
}
