import { forCommand, forLibrary } from "./wording.js";

/** What went wrong: the request, the input, the output, or a limit of size. */
export type ErrorKind = "usage" | "read" | "write" | "memory";

const COMMAND_MESSAGES = new WeakMap<Error, string>();

/** A failure that the user can mend. Its message is one line: the cause, then the way out. */
export class FarbkitError extends Error {
  override readonly name = "FarbkitError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(forLibrary(message), options);
    COMMAND_MESSAGES.set(this, forCommand(message));
  }
}

/** The message as a command prints it, with flags in the place of option names. */
export function commandMessage(error: FarbkitError): string {
  return COMMAND_MESSAGES.get(error) ?? error.message;
}

/** An error about "the input", reworded for the file `name`. Any other comes back as it is. */
export function aboutFile(name: string, error: unknown): unknown {
  if (!(error instanceof FarbkitError) || error.kind !== "read") return error;
  return new FarbkitError(
    "read",
    error.message.replace(/^the input/, () => name),
  );
}

/** The `ENOENT` or the like of a failed system call. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** Whether a write failed only because nobody reads any more, as after `| head`. */
export function readerHasGone(error: unknown): boolean {
  if (!(error instanceof FarbkitError) || error.kind !== "write") return false;
  const code = errorCode(error.cause);
  return code === "EPIPE" || code === "ECONNRESET";
}

/** Whether V8, Node or a native library could not get the memory that it asked for. */
export function isOutOfMemory(error: unknown): boolean {
  const wording =
    /allocation failed|failed to allocate|out of memory|insufficient memory|bad_alloc/i;
  return error instanceof Error && wording.test(error.message);
}

export function outOfMemory(cause: unknown): FarbkitError {
  return new FarbkitError("memory", "out of memory; try a smaller input", { cause });
}
