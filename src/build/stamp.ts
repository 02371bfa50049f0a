import type { Hash } from "node:crypto";
import { lstatSync, type PathLike, readdirSync, readlinkSync, type Stats, statSync } from "node:fs";
import { copy } from "../io/bytes.js";
import { errorCode } from "../io/error.js";
import type { Files } from "../io/files.js";
import { newHash } from "../io/hash.js";
import { withFile } from "../io/input.js";

/** Timestamps can be this coarse, so a file that changed more recently may change again unseen. */
const SETTLING_MS = 2000;

/** The content of a device or a pipe, which may differ at each reading. */
export const UNKNOWABLE = "unknowable";

/** The state of a file or folder at one moment. */
export interface Stamp {
  /** One character for each byte, as a name need not be UTF-8. */
  readonly name: string;
  /** A hash of a file's bytes or of a folder's names, or else the reason why there is none. */
  readonly content: string;
  /** Its target, if it is a symbolic link. */
  readonly link?: string;
  /** Its inode, size and times. */
  readonly status?: string;
  /** Whether it was old enough when stamped that any later change must alter `status`. */
  readonly isSettled?: boolean;
}

/** The files that a job read and wrote. */
export interface JobStamps {
  readonly inputs: readonly Stamp[];
  readonly outputs: readonly Stamp[];
}

export function digestOf(hash: Hash): string {
  // 132 bits are plenty, and keep the record small.
  return hash.digest("base64url").slice(0, 22);
}

/** An ASCII name needs no conversion, which would take as long as the system call on the file. */
function isAscii(name: string): boolean {
  return /^[ -~]*$/.test(name);
}

export function stampName(name: string | Buffer): string {
  return typeof name === "string" && isAscii(name) ? name : Buffer.from(name).toString("latin1");
}

export function nameOf({ name }: Stamp): string {
  return isAscii(name) ? name : Buffer.from(name, "latin1").toString();
}

function contentOf(path: PathLike, stats: Stats): string {
  const hash = newHash();
  if (stats.isDirectory()) {
    return `folder ${digestOf(hash.update(readdirSync(path, "latin1").sort().join("/")))}`;
  }
  if (!stats.isFile()) return UNKNOWABLE;
  withFile(path, "", (file) => copy(file, { write: (bytes) => hash.update(bytes) }));
  return digestOf(hash);
}

/**
 * Stamps a file. `name` is in the form that `stampName` gives. With `trust`, if the inode, size and
 * times are still those of `earlier`, we skip the hash and return `earlier`.
 */
export function stampOf(
  files: Files,
  name: string,
  earlier?: Stamp,
  trust: boolean | undefined = earlier?.isSettled,
): Stamp {
  const path = isAscii(name) ? files.pathOf(name) : files.locate(Buffer.from(name, "latin1"));
  let link: string | undefined;
  try {
    let stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isSymbolicLink()) {
      link = readlinkSync(path, "latin1");
      stats = statSync(path, { throwIfNoEntry: false });
    }
    if (!stats) return { name, content: "absent", link };
    const { ino, size, mtimeMs, ctimeMs } = stats;
    const status = `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
    if (trust && earlier?.status === status && earlier.link === link) return earlier;
    const isSettled = Math.max(mtimeMs, ctimeMs) < Date.now() - SETTLING_MS;
    return { name, content: contentOf(path, stats), link, status, isSettled };
  } catch (error) {
    return { name, content: `unreadable ${errorCode(error) ?? ""}`, link };
  }
}

export function isFolder({ content }: Stamp): boolean {
  return content.startsWith("folder ");
}

export function isSame(one: Stamp, other: Stamp): boolean {
  return one.content === other.content && one.link === other.link;
}

/** New stamps for the same files, or undefined if one of them has changed. */
export function restamp(files: Files, stamps: readonly Stamp[]): Stamp[] | undefined {
  const fresh: Stamp[] = [];
  for (const stamp of stamps) {
    const now = stampOf(files, stamp.name, stamp);
    if (!isSame(now, stamp)) return undefined;
    fresh.push(now);
  }
  return fresh;
}
