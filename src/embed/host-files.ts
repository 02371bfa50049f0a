import {
  accessSync,
  type BigIntStats,
  constants,
  fstatSync,
  lstatSync,
  readlinkSync,
  statSync,
} from "node:fs";
import { copy, type Sink } from "../io/bytes.js";
import { errorCode, FarbkitError, fail } from "../io/error.js";
import { type Files, namesFile, type Outlet } from "../io/files.js";
import { withFile } from "../io/input.js";
import { attempt } from "../io/system-error.js";
import { option, type Warn } from "../io/wording.js";

/**
 * A name or a path with one character for each of its bytes. A file's name need not be UTF-8, and
 * these sort as `strcmp` does.
 */
export type RawName = string;

export function rawName(text: string): RawName {
  return Buffer.from(text).toString("latin1");
}

export function bytesOf(name: RawName): Buffer {
  return Buffer.from(name, "latin1");
}

/** For a message. */
export function shown(name: RawName): string {
  return bytesOf(name).toString();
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

export interface ScanOptions {
  readonly outlet: Outlet;
  /** The name of the output, which must not be embedded in itself. */
  readonly output?: string;
  readonly warn: Warn;
  readonly isExcluded: (path: RawName) => boolean;
}

function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

function statOutput({ outlet, output }: ScanOptions): BigIntStats | undefined {
  if (namesFile(output)) {
    const path = outlet.files.pathOf(output);
    return attempt("write", output, () => statSync(path, { bigint: true, throwIfNoEntry: false }));
  }
  const { descriptor } = outlet.output;
  if (descriptor === undefined) return undefined;
  return attempt("write", "standard output", () => fstatSync(descriptor, { bigint: true }));
}

/** Tells whether a file is the output, and warns if so. */
export function outputGuard(options: ScanOptions): (file: HostFile) => boolean {
  const stats = statOutput(options);
  return (file) => {
    const isOutput = stats !== undefined && file.identity === identityOf(stats);
    if (isOutput) options.warn(`${shown(file.path)} is the output, so it is left out`);
    return isOutput;
  };
}

/** Whether a link leads to nothing. One that leads where we may not look is not called that. */
export function isDangling(files: Files, link: RawName): boolean {
  try {
    statSync(files.locate(bytesOf(link)));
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
  const bytes = files.locate(bytesOf(path));
  return attempt("read", shown(path), () => {
    let stats = lstatSync(bytes, { bigint: true });
    if (stats.isSymbolicLink()) {
      const target = readlinkSync(bytes, "latin1");
      if (links === "keep") return { kind: "link", target };
      if (isDangling(files, path)) fail("read", danglingMessage(path, target));
      stats = statSync(bytes, { bigint: true });
    }
    if (stats.isDirectory()) return { kind: "directory", identity: identityOf(stats) };
    if (!stats.isFile()) {
      fail(
        "read",
        `${shown(path)} is a pipe, a socket or a device; leave it out, or copy it to a file`,
      );
    }
    accessSync(bytes, constants.R_OK);
    return {
      kind: "file",
      path,
      location: bytes,
      size: Number(stats.size),
      identity: identityOf(stats),
    };
  });
}

export function namesIn(files: Files, directory: RawName): RawName[] {
  return files.list(bytesOf(directory)).sort();
}

export function childPath(directory: RawName, name: RawName): RawName {
  return directory.endsWith("/") ? directory + name : `${directory}/${name}`;
}

/** Writes exactly `size` bytes or fails, since the size is in the output already. */
export function copyFile({ path, location, size }: HostFile, sink: Sink): void {
  const changed = (): FarbkitError =>
    new FarbkitError("read", `${shown(path)} changed size while it was read; embed a copy of it`);
  let left = size;
  withFile(location, shown(path), (source) =>
    copy(source, {
      write(bytes) {
        left -= bytes.length;
        if (left < 0) throw changed();
        sink.write(bytes);
      },
    }),
  );
  if (left > 0) throw changed();
}
