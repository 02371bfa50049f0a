import { readSync, writeSync } from "node:fs";
import type { Sink } from "./bytes.js";
import { errorCode } from "./error.js";
import { systemError } from "./system-error.js";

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
