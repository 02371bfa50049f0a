// Windows cannot replace a file that any program has open, nor read one that a program keeps to
// itself. A virus scanner or an editor lets go in a moment; an emulator may keep a ROM for good.

import { closeSync, existsSync, openSync } from "node:fs";
import { errorCode, fail } from "./error.js";
import { IS_WINDOWS } from "./system-names.js";

const PAUSE_MS = 50;
const PATIENCE_MS = 2000;

/** libuv's flag to share a file with no other program. Node does not export it. */
const UV_FS_O_EXLOCK = 0x10000000;

/** Makes a system call on the file `name`, again and again while it fails with the code `held`. */
export function whenFree<T>(kind: "read" | "write", name: string, held: RegExp, call: () => T): T {
  for (let waited = 0; waited < PATIENCE_MS; waited += PAUSE_MS) {
    try {
      return call();
    } catch (error) {
      if (!IS_WINDOWS || !held.test(errorCode(error) ?? "")) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
  }
  fail(kind, `cannot ${kind} ${name}: another program has it open; close it there, and try again`);
}

/** Waits until no program has the file at `path` open, if there is one. */
export function waitUntilFree(path: string, name: string): void {
  if (!IS_WINDOWS || !existsSync(path)) return;
  whenFree("write", name, /EBUSY/, () => closeSync(openSync(path, UV_FS_O_EXLOCK)));
}
