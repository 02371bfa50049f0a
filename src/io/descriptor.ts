import { readSync, writeSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import type { Sink } from "./bytes.js";
import { errorCode, FarbkitError } from "./error.js";

const FIRST_PAUSE_MS = 0.02;
const LONGEST_PAUSE_MS = 10;

/** Another process may have made a shared pipe non-blocking, so wait out `EAGAIN`. */
function blocking(kind: "read" | "write", name: string, call: () => number): number {
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      return call();
    } catch (error) {
      const code = errorCode(error);
      // Windows reports the end of a pipe as an error.
      if (code === "EOF") return 0;
      if (code !== "EAGAIN" && code !== "EINTR") throw systemError(kind, name, error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** Reads as a `Source` does, from `position` or from the descriptor's own. */
export function readDescriptor(
  fd: number,
  name: string,
  into: Uint8Array,
  { position, least = into.length }: { position?: number; least?: number },
): number {
  let filled = 0;
  while (filled < least) {
    const from = position === undefined ? null : position + filled;
    const count = blocking("read", name, () =>
      readSync(fd, into, filled, into.length - filled, from),
    );
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

export class DescriptorSink implements Sink {
  readonly #fd: number;
  readonly #name: string;

  constructor(fd: number, name: string) {
    this.#fd = fd;
    this.#name = name;
  }

  write(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      done += blocking("write", this.#name, () => writeSync(this.#fd, bytes, done));
    }
  }
}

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
