// The ways in which Windows and macOS spell a file's name differently from Linux.

import { sep } from "node:path";

export const IS_WINDOWS = sep === "\\";

/** On Windows a backslash separates folders, so it becomes `/`. Elsewhere it can be in a name. */
export function withSlashes(path: string): string {
  return IS_WINDOWS ? path.replaceAll("\\", "/") : path;
}

/** Whether `name` is like `E:x`, which on Windows is in that drive's own working directory. */
export function isRelativeToDrive(name: string): boolean {
  return IS_WINDOWS && /^[a-z]:(?![\\/])/i.test(name);
}

/** Whether Windows takes `name` for its null device, as it does in any folder. */
export function isNulOnWindows(name: string): boolean {
  return /(^|[\\/])nul:?$/i.test(name);
}

/** Whether `name` is the device that discards what it gets. Windows takes both its names. */
export function isNullDevice(name: string): boolean {
  return name === "/dev/null" || (IS_WINDOWS && isNulOnWindows(name));
}

/** macOS may store an accented letter as a plain letter and an accent. Either form is the name. */
export function isSameName(one: string, other: string): boolean {
  return one === other || one.normalize() === other.normalize();
}
