import {
  accessSync,
  type BigIntStats,
  constants,
  fstatSync,
  lstatSync,
  readlinkSync,
  statSync,
} from "node:fs";
import { posix } from "node:path";
import { copy, type Sink } from "../io/bytes.js";
import { attempt } from "../io/descriptor.js";
import { errorCode, fail } from "../io/error.js";
import { type Files, namesFile, type Outlet } from "../io/files.js";
import { choicesOf, matches, type PatternPart, parsePattern } from "../io/glob.js";
import { withFile } from "../io/input.js";
import { listOption, type OptionsOf } from "../io/options.js";
import { isNullDevice, withSlashes } from "../io/system-names.js";
import { option, type Warn, warnerOf } from "../io/wording.js";
import { type Embedder, isOutputOf } from "./own-output.js";

/**
 * A name or a path with one character for each of its bytes. A file's name need not be UTF-8, and
 * these sort as `strcmp` does.
 */
export type RawName = string;

export function rawName(text: string): RawName {
  return Buffer.from(text).toString("latin1");
}

export function rawBytes(name: RawName): Buffer {
  return Buffer.from(name, "latin1");
}

/** For a message. */
export function shown(name: RawName): string {
  return rawBytes(name).toString();
}

/** A regular file of the build machine. */
export interface HostFile {
  readonly kind: "file";
  readonly path: RawName;
  /** The path by which the system finds it. */
  readonly location: Buffer;
  readonly size: number;
  /** The same for every path to it. */
  readonly identity: string;
}

export type HostEntry =
  | HostFile
  | { readonly kind: "directory"; readonly identity: string }
  | { readonly kind: "link"; readonly target: RawName };

/** What a walk over the input files needs. */
export interface Scan {
  readonly files: Files;
  readonly warn: Warn;
  isExcluded(path: RawName): boolean;
  /** The output must not be embedded in itself. This also warns of it, or refuses to lose it. */
  isOutput(file: HostFile): boolean;
}

function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

function statOutput(outlet: Outlet, output: string | undefined): BigIntStats | undefined {
  if (namesFile(output)) {
    if (isNullDevice(output)) return undefined;
    const path = outlet.files.pathOf(output);
    return attempt("write", output, () => statSync(path, { bigint: true, throwIfNoEntry: false }));
  }
  const { descriptor } = outlet.output;
  if (descriptor === undefined) return undefined;
  return attempt("write", "standard output", () => fstatSync(descriptor, { bigint: true }));
}

export function startScan(
  command: Embedder,
  options: OptionsOf<typeof EXCLUDE_OPTIONS> & { readonly output?: string },
  outlet: Outlet,
): Scan {
  const warn = warnerOf(options);
  const isExcluded = exclusion(outlet.files, options.exclude);
  const output = statOutput(outlet, options.output);
  const isOutput = (file: HostFile): boolean => {
    if (output === undefined || file.identity !== identityOf(output)) return false;
    const name = shown(file.path);
    if (namesFile(options.output) && file.size > 0 && !isOutputOf(command, file.location, name))
      fail("usage", `the output would replace ${name}, which is an input; give it another name`);
    warn(`${name} is the output, so it is left out`);
    return true;
  };
  return { files: outlet.files, warn, isExcluded, isOutput };
}

/** Whether a link leads to nothing. A link into a folder that we may not read does not count. */
export function isDangling(files: Files, link: RawName): boolean {
  try {
    statSync(files.locate(rawBytes(link)));
    return false;
  } catch (error) {
    return /^(ENOENT|ENOTDIR|ELOOP)$/.test(errorCode(error) ?? "");
  }
}

export function danglingMessage(link: RawName, target: RawName): string {
  return `${shown(link)} is a dangling link to ${shown(target)}; mend it, or leave it out with ${option("exclude")}`;
}

/** What is at `path`. An unreadable file fails here, before any output is written. */
export function inspect(files: Files, path: RawName, links: "follow" | "keep"): HostEntry {
  if (path === "") fail("usage", "an input's name is empty; name it");
  const location = files.locate(rawBytes(path));
  return attempt("read", shown(path), () => {
    let stats = lstatSync(location, { bigint: true });
    if (stats.isSymbolicLink()) {
      const target = withSlashes(readlinkSync(location, "latin1"));
      if (links === "keep") return { kind: "link", target };
      if (isDangling(files, path)) fail("read", danglingMessage(path, target));
      stats = statSync(location, { bigint: true });
    }
    const identity = identityOf(stats);
    if (stats.isDirectory()) return { kind: "directory", identity };
    if (!stats.isFile()) {
      fail(
        "read",
        `${shown(path)} is a pipe, a socket or a device; leave it out, or copy it to a file`,
      );
    }
    accessSync(location, constants.R_OK);
    return { kind: "file", path, location, size: Number(stats.size), identity };
  });
}

export function namesIn(files: Files, directory: RawName): RawName[] {
  return files.list(rawBytes(directory)).sort();
}

export function childPath(directory: RawName, name: RawName): RawName {
  return directory.endsWith("/") ? directory + name : `${directory}/${name}`;
}

/** Writes exactly `size` bytes or fails, since the size is in the output already. */
export function copyFile({ path, location, size }: HostFile, sink: Sink): void {
  const failChanged = (): never =>
    fail("read", `${shown(path)} changed size while it was read; embed a copy of it`);
  let left = size;
  withFile(location, shown(path), (source) =>
    copy(source, {
      write(bytes) {
        left -= bytes.length;
        if (left < 0) failChanged();
        sink.write(bytes);
      },
    }),
  );
  if (left > 0) failChanged();
}

export const EXCLUDE_OPTIONS = {
  /** Patterns for files and folders to leave out, such as ".DS_Store" or "src/*.xcf". */
  exclude: listOption("GLOB", "leave out what matches; may be given again"),
};

/** `..` is no file's name, so `.*` must not leave out all of `../assets`. */
function sparingParent(part: PatternPart): PatternPart {
  return typeof part === "function" ? (name) => name !== ".." && part(name) : part;
}

/** A path is left out if a pattern matches any run of the names in it, as in tar. */
function exclusion(files: Files, exclude: readonly string[] = []): (path: RawName) => boolean {
  if (
    !Array.isArray(exclude) ||
    exclude.some((glob) => typeof glob !== "string" || /^[./]?\/*$/.test(files.patternOf(glob)))
  ) {
    fail("usage", `${option("exclude")} lacks a pattern; give each as text, such as .DS_Store`);
  }
  const patterns = exclude
    .flatMap((glob) => choicesOf(files.patternOf(glob)))
    .map((glob) => parsePattern(`**/${glob}/**`, true).map(sparingParent));
  return (path) =>
    patterns.some((parts) => matches(parts, posix.normalize(shown(path)).split("/"), true));
}
