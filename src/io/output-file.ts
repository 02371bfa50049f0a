import {
  accessSync,
  closeSync,
  constants,
  copyFileSync,
  fchmodSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { copy, type Sink } from "./bytes.js";
import { attempt, DescriptorSink } from "./descriptor.js";
import { errorCode, fail } from "./error.js";
import { Spool, temporaryPath } from "./spool.js";

const SET_GROUP = 0o2000;

interface Output extends Sink {
  /** The file that `commit` replaces, if any. */
  readonly target?: string;
  /** Does all that can run out of space. */
  stage(): void;
  commit(): void;
  close(): void;
}

/** Where a write to `path` lands, so that a symbolic link stays one, even a dangling one. */
function followLinks(path: string): string {
  const directory = realpathSync.native(dirname(path));
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    return join(directory, basename(path));
  }
  const link = readlinkSync(path);
  return followLinks(isAbsolute(link) ? link : `${directory}/${link}`);
}

/** Renames a file. From another filesystem, it takes a copy beside `target` to do that in one step. */
function move(staged: string, target: string): void {
  try {
    renameSync(staged, target);
  } catch (error) {
    if (errorCode(error) !== "EXDEV") throw error;
    const beside = temporaryPath(dirname(target));
    try {
      copyFileSync(staged, beside, constants.COPYFILE_EXCL);
      renameSync(beside, target);
    } finally {
      for (const path of [beside, staged]) rmSync(path, { force: true });
    }
  }
}

/** Writes to a file with no name first, since blocking code cannot clean up after Ctrl-C. */
function replacement({ name, path, staging }: NamedPath, mode: number | undefined): Output {
  const target = followLinks(path);
  accessSync(dirname(target), constants.W_OK);
  if (mode !== undefined) accessSync(target, constants.W_OK);
  const spool = new Spool({ directory: dirname(target), name });
  // A folder may give its group to the files that are made in it.
  const isElsewhere = staging !== undefined && (statSync(dirname(target)).mode & SET_GROUP) === 0;
  const staged = temporaryPath(isElsewhere ? staging : dirname(target));
  let isMoved = false;
  return {
    target,
    write: (bytes) => spool.write(bytes),
    stage() {
      const fd = openSync(staged, "wx", mode);
      try {
        if (mode !== undefined) fchmodSync(fd, mode);
        copy(spool, new DescriptorSink(fd, name));
      } finally {
        closeSync(fd);
      }
    },
    commit() {
      move(staged, target);
      isMoved = true;
    },
    close() {
      spool.close();
      if (!isMoved) rmSync(staged, { force: true });
    },
  };
}

/** A device, a pipe or an inherited descriptor cannot be replaced, only written to. */
function inPlace({ name, path }: NamedPath): Output {
  const fd = openSync(path, "a");
  const sink = new DescriptorSink(fd, name);
  return {
    write: (bytes) => sink.write(bytes),
    stage() {},
    commit() {},
    close: () => closeSync(fd),
  };
}

function openOutput(file: NamedPath): Output {
  const { path } = file;
  if (path === "") fail("usage", "the output file's name is empty; name a file");
  const stats = statSync(path, { throwIfNoEntry: false });
  const inherited = /^\/dev\/(stdout|stderr|fd\/\d+)$/.test(path);
  if (inherited || path.endsWith("/") || (stats && !stats.isFile())) return inPlace(file);
  return replacement(file, stats && stats.mode & 0o777);
}

/** A file as the user named it, and its path for the system. */
export interface NamedPath {
  readonly name: string;
  readonly path: string;
  /** The folder in which the new file waits to take its place, if not the file's own. */
  readonly staging?: string;
}

/** Gives `produce` a sink for each path, and replaces the files only when all has succeeded. */
export function replaceFiles(files: readonly NamedPath[], produce: (sinks: Sink[]) => void): void {
  const outputs: Output[] = [];
  try {
    for (const file of files) {
      const output = attempt("write", file.name, () => openOutput(file));
      const twice = output.target && outputs.some(({ target }) => target === output.target);
      outputs.push(output);
      if (twice) fail("usage", `${file.name} is named twice; give each its own file`);
    }
    produce(outputs);
    for (const [i, output] of outputs.entries())
      attempt("write", files[i].name, () => output.stage());
    for (const [i, output] of outputs.entries())
      attempt("write", files[i].name, () => output.commit());
  } finally {
    for (const output of outputs) output.close();
  }
}
