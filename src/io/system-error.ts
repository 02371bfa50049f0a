import { getSystemErrorMap } from "node:util";
import { errorCode, FarbkitError } from "./error.js";

const WAYS_OUT: Readonly<Record<string, string>> = {
  EACCES: "check its permissions",
  EBADF: "check the redirection",
  EDQUOT: "free some space",
  EISDIR: "name a file",
  ENOENT: "check the path",
  ENOSPC: "free some space",
  ENOTDIR: "check the path",
  EROFS: "write somewhere else",
};

/** Words a failed system call as "cannot read NAME: cause; way out". */
export function systemError(kind: "read" | "write", name: string, cause: unknown): FarbkitError {
  if (cause instanceof FarbkitError) return cause;
  const code = errorCode(cause) ?? "";
  const known = [...getSystemErrorMap().values()].find(([symbol]) => symbol === code);
  const reason = known?.[1] ?? (cause instanceof Error ? cause.message : String(cause));
  const wayOut = code in WAYS_OUT ? `; ${WAYS_OUT[code]}` : "";
  return new FarbkitError(kind, `cannot ${kind} ${name}: ${reason}${wayOut}`, { cause });
}

/** Runs system calls on the file `name`, and words their failure. */
export function attempt<T>(kind: "read" | "write", name: string, calls: () => T): T {
  try {
    return calls();
  } catch (error) {
    throw systemError(kind, name, error);
  }
}
