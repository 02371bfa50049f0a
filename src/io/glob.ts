// Patterns for paths, and the files that they match. picomatch only matches single names: the walk
// through the folders is ours. tinyglobby skips unreadable folders, dangling links and some paths
// through `..`, and each of those would drop a picture without a warning.

import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { systemError } from "./descriptor.js";
import { errorCode, fail } from "./error.js";
import type { Files } from "./files.js";
import { isSameName } from "./system-names.js";
import { quote } from "./text.js";

const MAX_LENGTH = 4096;
const MAX_CHOICES = 1024;

/** Braces that hold a list of choices, and no other braces. */
const BRACES = /(?<!\\)\{([^{},]*,[^{}]*)\}/;

/** Stands for any number of folders. */
const ANY_FOLDERS = Symbol("**");

/** The part of a pattern between two slashes: a plain name, a test for names, or `**`. */
export type PatternPart = string | ((name: string) => boolean) | typeof ANY_FOLDERS;

export function hasWildcards(pattern: string): boolean {
  return /[*?[]|\{.*,.*\}/.test(pattern.replace(/\\./gs, ""));
}

/** The name that a pattern with no wildcards stands for. */
export function unescaped(pattern: string): string {
  return pattern.replace(/\\(.)/gs, "$1");
}

/** Expands braces: `a.{png,bmp}` gives `a.png` and `a.bmp`. */
export function choicesOf(pattern: string): string[] {
  const done: string[] = [];
  for (const left = [pattern]; left.length > 0; ) {
    if (pattern.length > MAX_LENGTH || done.length + left.length > MAX_CHOICES) {
      fail(
        "usage",
        `the pattern ${quote(pattern)} has over ${MAX_LENGTH} characters or ${MAX_CHOICES} choices; split it`,
      );
    }
    const next = left.pop() ?? "";
    const braces = BRACES.exec(next);
    if (!braces) done.push(next);
    else left.push(...braces[1].split(",").map((choice) => next.replace(BRACES, () => choice)));
  }
  return done;
}

/** Splits a pattern whose braces are expanded. With `dot`, wildcards also match a leading dot. */
export function parsePattern(pattern: string, dot: boolean): PatternPart[] {
  const names = pattern.split("/").filter((name) => name !== "" && name !== ".");
  return names.map((name) => {
    if (name === "**") return ANY_FOLDERS;
    if (!hasWildcards(name)) return unescaped(name);
    // picomatch would read ( | ) as a group, but we want to match a folder called "art (old)".
    const plain = name.replace(/\\.|([()|])/g, (found, mark) => (mark ? `\\${mark}` : found));
    // Loaded here, so that a command that is given no pattern does not pay for it.
    const picomatch = require("picomatch") as typeof import("picomatch");
    const options = { dot, posix: true, nobrace: true, nonegate: true, windows: false };
    const asWritten = picomatch(plain, options);
    const composed =
      plain === plain.normalize() ? asWritten : picomatch(plain.normalize(), options);
    return (found) => asWritten(found) || composed(found.normalize());
  });
}

function fits(part: Exclude<PatternPart, typeof ANY_FOLDERS>, name: string): boolean {
  return typeof part === "string" ? isSameName(part, name) : part(name);
}

/** Whether a path, split into its `names`, matches `parts`. `dot` is as for `parsePattern`. */
export function matches(
  parts: readonly PatternPart[],
  names: readonly string[],
  dot: boolean,
): boolean {
  /** `reached[n]` is true if the parts so far can match exactly the first n names. */
  let reached = [true];
  for (const part of parts) {
    const next = [part === ANY_FOLDERS && reached[0]];
    for (const [i, name] of names.entries()) {
      if (part === ANY_FOLDERS) next.push(reached[i + 1] || (next[i] && (dot || name[0] !== ".")));
      else next.push(reached[i] && fits(part, name));
    }
    reached = next;
  }
  return reached[names.length] === true;
}

export interface WalkOptions {
  /** Whether to skip a file, or a folder with all that is in it. */
  isExcluded?(path: string): boolean;
  /** Is called with the system's path of each folder, before the folder is read. */
  onFolder?(path: string): void;
  /**
   * Is called for each pipe, socket or device, which is then left out. Without it, one that the
   * pattern names plainly counts as a file, and one that a wildcard matches is an error.
   */
  onSpecial?(path: string): void;
}

function refuseSpecial(path: string): never {
  fail("read", `${path} is a pipe, socket or device; move it, or narrow the pattern`);
}

function entriesOf(files: Files, folder: string): Dirent[] {
  try {
    return readdirSync(files.pathOf(folder || "."), { withFileTypes: true });
  } catch (error) {
    if (/^(ENOENT|ENOTDIR)$/.test(errorCode(error) ?? "")) return [];
    throw systemError("read", folder.replace(/(?<=.)\/$/, "") || ".", error);
  }
}

/**
 * The files under `start` that match `pattern`, in no order. `start` is empty or ends in `/`, and
 * each result begins with it. Links to folders are followed, but never round a loop.
 */
export function findFiles(
  files: Files,
  start: string,
  pattern: readonly PatternPart[],
  { isExcluded, onFolder, onSpecial }: WalkOptions = {},
): string[] {
  const found: string[] = [];
  const isPlainName = pattern.every((part) => typeof part === "string");
  /** `linked` has the real paths of the folders that links have led to on the way here. */
  function walk(folder: string, parts: readonly PatternPart[], linked: readonly string[]): void {
    const [part, ...rest] = parts;
    if (part === "..") {
      walk(`${folder}../`, rest, linked);
      return;
    }
    const isDeep = part === ANY_FOLDERS;
    const isLast = !isDeep && rest.length === 0;
    if (isDeep) walk(folder, rest.length > 0 ? rest : [(name) => name[0] !== "."], linked);
    onFolder?.(files.pathOf(folder || "."));
    const entries = entriesOf(files, folder);
    // Linux can hold a name in both Unicode forms, and a plain name means only one file.
    const exact = entries.filter(({ name }) => name === part);
    for (const entry of exact.length > 0 ? exact : entries) {
      const { name } = entry;
      if (isDeep ? name[0] === "." : part === undefined || !fits(part, name)) continue;
      const path = folder + name;
      if ((!isLast && entry.isFile()) || isExcluded?.(path)) continue;
      const onDisk = files.pathOf(path);
      if (name.includes("\ufffd") && !existsSync(onDisk)) {
        fail("read", `the name of ${path} is not UTF-8; rename it`);
      }
      const isLink = entry.isSymbolicLink() && existsSync(onDisk);
      const kind = isLink ? statSync(onDisk) : entry;
      const isFolder = kind.isDirectory();
      if (isLast && !isFolder) {
        // Reading a pipe may wait for ever. A dangling link counts, so that its reader reports it.
        if (kind.isFile() || kind.isSymbolicLink()) found.push(path);
        else if (onSpecial) onSpecial(path);
        else if (isPlainName) found.push(path);
        else refuseSpecial(path);
      }
      if (isLast || !isFolder) continue;
      const target = isLink ? realpathSync(onDisk) : undefined;
      if (target && linked.includes(target)) continue;
      walk(`${path}/`, isDeep ? parts : rest, target ? [...linked, target] : linked);
    }
  }
  walk(start, pattern, []);
  return found;
}
