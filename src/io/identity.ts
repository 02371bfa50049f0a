// Whether two names mean one file. Comparing them as text would miss links, and file systems that
// ignore letter case.

import {
  closeSync,
  existsSync,
  fstatSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { temporaryPath } from "./spool.js";

/** Both are text, to compare. */
export interface FileState {
  /** The same for every path or descriptor that leads to the file. */
  readonly identity: string;
  /** Changes when the file is written. */
  readonly version: string;
}

/** That of a file or folder. A pipe or a device has none, nor does a path that leads nowhere. */
export function stateOf(file: string | number): FileState | undefined {
  const isPath = typeof file === "string";
  try {
    // An inode's number can have more bits than a double holds, as on NTFS.
    const stats = isPath ? statSync(file, { bigint: true }) : fstatSync(file, { bigint: true });
    if (!stats.isFile() && !stats.isDirectory()) return undefined;
    const version = `${stats.size}:${stats.mtimeNs}`;
    if (stats.ino !== 0n) return { identity: `${stats.dev}:${stats.ino}`, version };
    // Some network drives give every file the number 0.
    return isPath ? { identity: realpathSync.native(file), version } : undefined;
  } catch {
    return undefined;
  }
}

/** Where a write to `path` lands, so that a symbolic link stays one, even a dangling one. */
export function followLinks(path: string): string {
  const directory = realpathSync.native(dirname(path));
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    return join(directory, basename(path));
  }
  const link = readlinkSync(path);
  return followLinks(isAbsolute(link) ? link : `${directory}/${link}`);
}

/** The same for any two paths that a file system might take for one, by case or by Unicode form. */
export function foldedPath(path: string): string {
  return path.toUpperCase().normalize();
}

/**
 * Whether two results of `followLinks` are one entry of one folder, which need not exist yet. Two
 * hard links are two entries, since either can be replaced without the other.
 */
export function areSameEntry(one: string, other: string): boolean {
  if (one === other) return true;
  if (foldedPath(one) !== foldedPath(other)) return false;
  if (stateOf(dirname(one))?.identity !== stateOf(dirname(other))?.identity) return false;
  // Each folder can have its own rules, so make a file with one spelling and look for the other.
  const prefix = temporaryPath(dirname(one));
  try {
    closeSync(openSync(prefix + basename(one), "wx"));
  } catch {
    // Where no file can be made, none can be written twice.
    return false;
  }
  const isFound = existsSync(prefix + basename(other));
  rmSync(prefix + basename(one));
  return isFound;
}
