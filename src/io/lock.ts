// Keeps two runs from replacing one file at once, as they might under `make -j`.
//
// Node has no file locks. So a run makes a lock file of its own beside the target, and goes on only
// if it then sees no other. The new bytes go into that same file, and renaming it both replaces the
// target and frees it. That makes it safe to remove a lock that looks abandoned: if its run was only
// slow or stopped, the rename fails.

import { lstatSync, readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { errorCode } from "./error.js";
import { newHash } from "./hash.js";
import { foldedPath } from "./identity.js";
import { temporaryPath } from "./spool.js";

const ABANDONED_MS = 10_000;

/** The target's own name could be too long to be part of another. */
function labelOf(target: string): string {
  return `lock-${newHash()
    .update(foldedPath(basename(target)))
    .digest("hex")
    .slice(0, 8)}-`;
}

/** A name for this run's lock on `target`. */
export function lockPath(target: string): string {
  return temporaryPath(dirname(target), labelOf(target));
}

/** A folder that may be written but not listed shows no locks, so runs there cannot take turns. */
function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (errorCode(error) === "EACCES") return [];
    throw error;
  }
}

/** Whether `target` has a lock other than our `own`. Abandoned locks are removed. */
export function isLocked(target: string, own?: string): boolean {
  const [folder, start] = [dirname(target), `.farbkit-${labelOf(target)}`];
  return namesIn(folder).some((name) => {
    const lock = join(folder, name);
    if (!name.startsWith(start) || lock === own) return false;
    const stats = lstatSync(lock, { throwIfNoEntry: false });
    // A file server's clock may be ahead of ours.
    if (stats && Math.abs(Date.now() - stats.mtimeMs) < ABANDONED_MS) return true;
    rmSync(lock, { force: true });
    return false;
  });
}
