import {
  accessSync,
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { copy, type Sink } from "./bytes.js";
import { attempt, DescriptorSink } from "./descriptor.js";
import { errorCode, fail } from "./error.js";
import { waitUntilFree, whenFree } from "./held-file.js";
import { areSameEntry, foldedPath, followLinks } from "./identity.js";
import { isLocked, lockPath } from "./lock.js";
import { Spool, temporaryPath } from "./spool.js";
import { IS_WINDOWS, isNullDevice, withSlashes } from "./system-names.js";

const SET_GROUP = 0o2000;

interface Output extends Sink {
  /** Does all that can run out of space. */
  stage(): void;
  commit(): void;
  close(): void;
}

/** Runs system calls whose failure is no reason to give up a write. */
function succeeds(calls: () => void): boolean {
  try {
    calls();
    return true;
  } catch {
    return false;
  }
}

/** Gives a new file the owner, group and mode of the `old` one. Returns whether it has that owner. */
export function inheritAccess(fd: number, { uid, gid, mode }: Stats): boolean {
  const made = fstatSync(fd);
  // Only root can give a file away, but its owner can give it to any group that they are in.
  const hasGroup = made.gid === gid || succeeds(() => fchownSync(fd, made.uid, gid));
  const hasOwner = made.uid === uid || succeeds(() => fchownSync(fd, uid, gid));
  // The set-ID bits must not pass to another owner or group.
  fchmodSync(fd, mode & (hasOwner && hasGroup ? 0o7777 : 0o777));
  return hasOwner;
}

/** Makes a rename in `folder` outlast a power cut. Windows and some file systems cannot. */
export function syncFolder(folder: string): void {
  succeeds(() => {
    const fd = openSync(folder, "r");
    try {
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
  });
}

/** Renames a file. From another filesystem, it takes a copy beside `target` to do that in one step. */
export function move(staged: string, target: string, name: string): void {
  const renameFrom = (path: string): void =>
    whenFree("write", name, /EBUSY|EPERM/, () => renameSync(path, target));
  try {
    renameFrom(staged);
  } catch (error) {
    if (errorCode(error) !== "EXDEV") throw error;
    const beside = temporaryPath(dirname(target));
    try {
      copyFileSync(staged, beside, constants.COPYFILE_EXCL);
      renameFrom(beside);
    } finally {
      for (const path of [beside, staged]) rmSync(path, { force: true });
    }
  }
}

/** Even a file that exists is written as a new one beside it, which its folder must allow. */
export function checkFolderOf(target: string, name: string): void {
  try {
    accessSync(dirname(target), constants.W_OK);
  } catch (cause) {
    if (errorCode(cause) !== "EACCES") throw cause;
    fail(
      "write",
      `cannot write ${name}: permission denied to make a file in ${dirname(target)}; check that folder's permissions`,
      { cause },
    );
  }
}

/** Writes to a file with no name first, since blocking code cannot clean up after Ctrl-C. */
function replacement({ name, path, staging, isAsRead }: NamedPath): Output {
  const old = statSync(path, { throwIfNoEntry: false });
  const target = followLinks(path);
  checkFolderOf(target, name);
  if (old) accessSync(target, constants.W_OK);
  const spool = new Spool({ directory: dirname(target), name });
  // A folder may give its group to the files that are made in it.
  const isElsewhere = staging !== undefined && (statSync(dirname(target)).mode & SET_GROUP) === 0;
  const staged = isAsRead
    ? lockPath(target)
    : temporaryPath(isElsewhere ? staging : dirname(target));
  let isMoved = false;
  return {
    write: (bytes) => spool.write(bytes),
    stage() {
      const fd = openSync(staged, "wx", old && old.mode & 0o777);
      try {
        if (isAsRead && (isLocked(target, staged) || !isAsRead()))
          fail(
            "write",
            `another run has just changed ${name}, so nothing was written; run them one at a time`,
          );
        copy(spool, new DescriptorSink(fd, name));
        if (old) inheritAccess(fd, old);
        if (isAsRead) fsyncSync(fd);
      } finally {
        closeSync(fd);
      }
    },
    commit() {
      move(staged, target, name);
      isMoved = true;
      if (isAsRead) syncFolder(dirname(target));
    },
    close() {
      spool.close();
      if (!isMoved) rmSync(staged, { force: true });
    },
  };
}

function namesFolder(path: string): boolean {
  if (withSlashes(path).endsWith("/")) return true;
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

function inPlace({ name, path }: NamedPath): Output {
  // Linux refuses these itself. Windows would open a folder, and would append to `x` for `x\`.
  if (IS_WINDOWS && !isNullDevice(name) && namesFolder(path))
    fail("write", `cannot write ${name}: illegal operation on a directory; name a file`);
  const fd = openSync(path, "a");
  const sink = new DescriptorSink(fd, name);
  return {
    write: (bytes) => sink.write(bytes),
    stage() {},
    commit() {},
    close: () => closeSync(fd),
  };
}

/** A device, a pipe or an inherited descriptor cannot be replaced, only written to. */
export function isReplaceable(path: string): boolean {
  if (path === "") fail("usage", "the output file's name is empty; name a file");
  if (isNullDevice(path)) return false;
  const stats = statSync(path, { throwIfNoEntry: false });
  const isInherited = /^\/dev\/(stdout|stderr|fd\/\d+)$/.test(path);
  return !isInherited && !withSlashes(path).endsWith("/") && (!stats || stats.isFile());
}

/** A file as the user named it, and its path for the system. */
export interface NamedPath {
  readonly name: string;
  readonly path: string;
  /** The folder in which the new file waits to take its place, if not the file's own. */
  readonly staging?: string;
  /**
   * For an output that replaces the file it was made from: whether that is still as it was read.
   * Such an output is locked and synced, since what it replaces cannot be made again.
   */
  readonly isAsRead?: () => boolean;
}

/** The files that have been named as outputs. None may be named twice, however it is spelled. */
export class OutputNames {
  readonly #targets = new Map<string, string[]>();

  add({ name, path }: NamedPath): void {
    attempt("write", name, () => {
      if (!isReplaceable(path)) return;
      const target = existsSync(dirname(path)) ? followLinks(path) : resolve(path);
      const alike = this.#targets.get(foldedPath(target)) ?? [];
      if (alike.some((other) => areSameEntry(other, target)))
        fail("usage", `${name} is named twice; give each its own file`);
      this.#targets.set(foldedPath(target), [...alike, target]);
    });
  }
}

/**
 * Gives `produce` a sink for each path, and replaces the files only when all has succeeded.
 * Temporary files have names only from the end of `produce` to the end of this call.
 */
export function replaceFiles(
  files: readonly NamedPath[],
  produce: (sinks: Sink[]) => void,
  named = new OutputNames(),
): void {
  const outputs: Output[] = [];
  try {
    for (const file of files) {
      named.add(file);
      const open = (): Output => (isReplaceable(file.path) ? replacement(file) : inPlace(file));
      outputs.push(attempt("write", file.name, open));
    }
    produce(outputs);
    for (const [i, output] of outputs.entries())
      attempt("write", files[i].name, () => output.stage());
    // A file that is held must stop the run before the first of several is replaced.
    for (const { name, path } of files.length > 1 ? files : [])
      attempt("write", name, () => isReplaceable(path) && waitUntilFree(path, name));
    for (const [i, output] of outputs.entries())
      attempt("write", files[i].name, () => output.commit());
  } finally {
    for (const output of outputs) output.close();
  }
}
