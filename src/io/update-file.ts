// Changes part of a file, taking turns with other runs that are changing other parts.

import { accessSync, closeSync, constants, fsyncSync, openSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { attempt, DescriptorSink } from "./descriptor.js";
import { errorCode, fail } from "./error.js";
import { followLinks } from "./identity.js";
import { isLocked, lockPath } from "./lock.js";
import { checkFolderOf, inheritAccess, move, type NamedPath, syncFolder } from "./output-file.js";

const LONGEST_PAUSE_MS = 20;
const MOST_LOST_LOCKS = 3;

/** What a file had that its replacement could not be given. */
export interface Losses {
  readonly lostOwner: boolean;
  readonly lostHardLinks: boolean;
}

function tryUpdate(
  target: string,
  name: string,
  newBytes: () => Uint8Array,
): Losses | "busy" | "lost lock" {
  checkFolderOf(target, name);
  accessSync(target, constants.W_OK);
  if (isLocked(target)) return "busy";
  const lock = lockPath(target);
  const fd = openSync(lock, "wx", 0o600);
  try {
    let losses: Losses;
    try {
      if (isLocked(target, lock)) return "busy";
      const old = statSync(target);
      new DescriptorSink(fd, name).write(newBytes());
      losses = { lostOwner: !inheritAccess(fd, old), lostHardLinks: old.nlink > 1 };
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
    move(lock, target, name);
    syncFolder(dirname(target));
    return losses;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return "lost lock";
    throw error;
  } finally {
    rmSync(lock, { force: true });
  }
}

/**
 * Replaces a regular file with `newBytes()`, which reads the file and should be quick, as other runs
 * wait for it. It may be called more than once.
 */
export async function updateFile(
  { name, path }: NamedPath,
  newBytes: () => Uint8Array,
  deferInterrupts: () => void,
): Promise<Losses> {
  for (let lostLocks = 0; lostLocks < MOST_LOST_LOCKS; ) {
    deferInterrupts();
    const outcome = attempt("write", name, () => tryUpdate(followLinks(path), name, newBytes));
    if (typeof outcome === "object") return outcome;
    if (outcome === "lost lock") lostLocks++;
    // Two runs that gave way to each other must not come back together.
    await new Promise((wake) => setTimeout(wake, Math.random() * LONGEST_PAUSE_MS));
  }
  fail("write", `other runs keep changing ${name}; run them one at a time`);
}
