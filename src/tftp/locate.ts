import type { Stats } from "node:fs";
import { type FileHandle, lstat, readdir, readlink, realpath } from "node:fs/promises";
import { basename, isAbsolute, join, relative, sep } from "node:path";
import { errorCode } from "../io/error.js";
import { TftpError } from "./error.js";
import { cleanName } from "./names.js";

/** The names that `temporaryPath` gives to files that are still being written. */
const PARTIAL = /^\.farbkit-.*\.tmp$/i;

export interface Location {
  /** The directory, free of symbolic links. */
  readonly root: string;
  /** Inside the directory, and free of symbolic links. */
  readonly path: string;
  /** Absent if there is no file at `path`. */
  readonly stats?: Stats;
}

export async function statsOf(path: string): Promise<Stats | undefined> {
  try {
    return await lstat(path);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** An exact match wins, and then the first in the order of character codes. */
async function matchCase(folder: string, part: string): Promise<string> {
  if ((await statsOf(join(folder, part))) || !(await statsOf(folder))) return part;
  const lower = part.toLowerCase();
  return (await readdir(folder)).filter((entry) => entry.toLowerCase() === lower).sort()[0] ?? part;
}

function checkInside(root: string, path: string): void {
  const way = relative(root, path);
  if (way.split(sep)[0] === ".." || isAbsolute(way)) {
    throw new TftpError("accessViolation", "a link leads out of the served directory");
  }
}

/** A link may have been planted since `locate`. Linux can tell where an open file really is. */
export async function checkOpened(root: string, file: FileHandle): Promise<void> {
  checkInside(root, await readlink(`/proc/self/fd/${file.fd}`).catch(() => root));
}

/** Finds where a client's `name` is or would be, and refuses all but a file in `directory`. */
export async function locate(
  directory: string,
  name: string,
  ignoreCase: boolean,
): Promise<Location> {
  // Resolved each time, as a build may remake the directory or point a link at another.
  const root = await realpath(directory);
  let path = root;
  // Checking each step keeps a client from learning what exists beyond a link.
  for (const part of cleanName(name).split("/")) {
    path = join(path, ignoreCase ? await matchCase(path, part) : part);
    if ((await statsOf(path))?.isSymbolicLink()) path = await realpath(path);
    checkInside(root, path);
  }
  if (PARTIAL.test(basename(path))) {
    throw new TftpError("accessViolation", "the name is reserved for partial files");
  }
  const stats = await statsOf(path);
  if (stats && !stats.isFile()) throw new TftpError("accessViolation", "not a regular file");
  return { root, path, stats };
}
