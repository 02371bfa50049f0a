// Paths here are bytes, as names.ts describes.
import { isUtf8 } from "node:buffer";
import type { Stats } from "node:fs";
import { type FileHandle, lstat, readdir, readlink, realpath } from "node:fs/promises";
import { basename, isAbsolute, join, relative, sep } from "node:path";
import { errorCode } from "../io/error.js";
import { isNotFound, refuse } from "./error.js";
import { type FileName, type NamePart, nameParts, textOf, toBuffer, utf8Bytes } from "./names.js";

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
    return await lstat(toBuffer(path));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

function checkInside(root: string, path: string): void {
  const way = relative(root, path);
  if (way.split(sep)[0] === ".." || isAbsolute(way)) {
    refuse("accessViolation", "a link leads out of the served directory");
  }
}

function checkNotPartial(path: string): void {
  if (PARTIAL.test(basename(path))) {
    refuse("accessViolation", "the name is reserved for partial files");
  }
}

/** A link may have been planted since `locate`. Linux can tell where an open file really is. */
export async function checkOpened(root: string, file: FileHandle): Promise<void> {
  checkInside(root, await readlink(`/proc/self/fd/${file.fd}`, "latin1").catch(() => root));
}

/** In a name of an unknown code page, only the ASCII letters have a known case. */
function differsOnlyInCase(entry: string, { bytes, text }: NamePart): boolean {
  if (isUtf8(toBuffer(entry))) return textOf(entry).toLowerCase() === text.toLowerCase();
  const lower = (name: string): string => name.replace(/[A-Z]+/g, (run) => run.toLowerCase());
  return lower(entry) === lower(bytes);
}

/** The exact bytes, the same text in UTF-8, and then other cases in the order of their bytes. */
async function* spellings(folder: string, part: NamePart, anyCase: boolean): AsyncIterable<string> {
  yield* new Set([part.bytes, utf8Bytes(part.text)]);
  if (!anyCase) return;
  const entries = await readdir(toBuffer(folder), "latin1");
  yield* entries.filter((entry) => differsOnlyInCase(entry, part)).sort();
}

/**
 * Finds a client's file, or where a new one would go. It tries each spelling of each part of the
 * name, until one leads to a file. Refuses anything but a regular file inside `directory`. Returns
 * undefined if the file's folder does not exist.
 */
export async function locate(
  directory: string,
  name: FileName,
  ignoreCase = false,
): Promise<Location | undefined> {
  // Resolved each time, as a build may remake the directory or point a link at another.
  const root = await realpath(directory, "latin1");
  // Where a new file of this name would go: in the first folder that the name leads to.
  let newPath: string | undefined;
  // Why the spellings that were tried before that one failed.
  const errors: unknown[] = [];
  // Links can make very many paths to one folder, and one visit is enough.
  const visited = new Set<string>();

  async function search(
    folder: string,
    [part, ...rest]: NamePart[],
  ): Promise<Location | undefined> {
    let matched = false;
    for await (const entry of spellings(folder, part, ignoreCase)) {
      const path = join(folder, entry);
      const stats = await statsOf(path).catch((error: unknown) => {
        // A name can fit the file system as it came, and be too long in UTF-8.
        if (entry === part.bytes || errorCode(error) !== "ENAMETOOLONG") throw error;
      });
      if (!stats) continue;
      matched = true;
      const found = await enter(path, stats, rest).catch((error: unknown) => {
        if (!newPath) errors.push(error);
      });
      if (found) return found;
    }
    if (!matched && rest.length === 0) newPath ??= join(folder, part.bytes);
    return undefined;
  }

  async function enter(entry: string, own: Stats, rest: NamePart[]): Promise<Location | undefined> {
    const path = own.isSymbolicLink() ? await realpath(toBuffer(entry), "latin1") : entry;
    // Checking each step keeps a client from learning what exists beyond a link.
    checkInside(root, path);
    const visit = `${rest.length} ${path}`;
    if (visited.has(visit)) return undefined;
    visited.add(visit);
    if (rest.length > 0) return search(path, rest);
    checkNotPartial(path);
    const stats = path === entry ? own : await lstat(toBuffer(path));
    if (!stats.isFile()) refuse("accessViolation", "not a regular file");
    return { root, path, stats };
  }

  const found = await search(root, nameParts(name));
  if (found) return found;
  const error = errors.find((each) => !isNotFound(each)) ?? (newPath ? undefined : errors[0]);
  if (error) throw error;
  if (!newPath) return undefined;
  checkNotPartial(newPath);
  return { root, path: newPath };
}
